# @package _global_
# Santos and Pacheco 2005: scale-free networks sustain cooperation.
defaults:
  - override /topology: sf
  - override /payoff: matrix

payoff:
  b: 1.5
  cooperators: [C]
  rows:
    C: [1, 0]
    D: [b, 0]
topology:
  size: 2000
  m: 2
  networks: 20

rule: proportional
schedule: sync
unit: generation
steps: 3000
window: 500
replicates: 1

hydra:
  sweeper:
    params:
      payoff.b: linspace(1,2,11)
