# @package _global_
# Beyond the paper: which of its six strategies weak selection favours, on its own networks.
defaults:
  - override /method: weak-selection

hydra:
  sweeper:
    params:
      topology: lattice,sf
      payoff.b: 2,4
      gamma: range(0,10.5,0.5)
