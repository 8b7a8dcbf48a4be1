# @package _global_
# Nowak and May 1992: spatial chaos in the weak prisoner's dilemma.
defaults:
  - override /payoff: matrix

payoff:
  b: 1.85
  cooperators: [C]
  rows:
    C: [1, 0]
    D: [b, 0]
topology:
  side: 200
  neighbours: 8

rule: best
schedule: sync
self_play: true
start: {D: 0.1}
unit: generation
steps: 300
window: 100
replicates: 8
