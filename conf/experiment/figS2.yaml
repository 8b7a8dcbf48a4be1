# @package _global_
# Figure S2: social and non-social guilt apart, on the lattice.
defaults:
  - override /topology: lattice

pictures: [frequency]

hydra:
  sweeper:
    params:
      payoff.b: 2,4
      strategies: 4-non-social,4-social
      gamma: range(0,10.5,0.5)
