# @package _global_
# Figure 4: frequencies and cooperation against gamma, on the lattice.
defaults:
  - override /topology: lattice

hydra:
  sweeper:
    params:
      payoff.b: 2,4
      gamma_s: 0,0.1,0.5,1
      gamma: range(0,10.5,0.5)
