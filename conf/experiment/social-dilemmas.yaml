# @package _global_
# Santos, Pacheco and Lenaerts 2006: every 2 × 2 dilemma, in three populations.
defaults:
  - override /payoff: matrix

payoff:
  S: 0
  T: 1
  cooperators: [C]
  rows:
    C: [1, S]
    D: [T, 0]

rule: proportional
schedule: sync
fitness: sum
unit: generation
steps: 1000
window: 200
replicates: 2

hydra:
  sweeper:
    params:
      topology: well-mixed,regular,sf
      topology.size: 1000
      topology.networks: 3
      payoff.T: linspace(0,2,11)
      payoff.S: linspace(-1,1,11)
