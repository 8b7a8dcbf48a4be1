# @package _global_
# Nowak and May 1992: one defector in the middle of a lattice with fixed edges.
defaults:
  - override /payoff: matrix

payoff:
  b: 1.85
  cooperators: [C]
  rows:
    C: [1, 0]
    D: [b, 0]
topology:
  side: 99
  neighbours: 8
  periodic: false

rule: best
schedule: sync
self_play: true
start: {C: 1}
place: {D: centre}
unit: generation
steps: 30
window: 1
replicates: 1 # nothing is random
pictures: [population, trajectory]
