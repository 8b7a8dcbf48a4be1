# @package _global_
# Hauert and Doebeli 2004: a lattice often hinders cooperation in the snowdrift game.
defaults:
  - override /payoff: matrix

payoff:
  r: 0.5 # cost over benefit
  cooperators: [C]
  rows:
    C: [1, 1 - r]
    D: [1 + r, 0]

rule: proportional
schedule: sync
fitness: mean
unit: generation
steps: 2000
window: 500
replicates: 4

hydra:
  sweeper:
    params:
      topology: well-mixed,lattice
      topology.side: 70
      topology.size: 4900
      payoff.r: range(0.1,1,0.1)
