# @package _global_
# Figure 6: frequencies and cooperation against gamma, on scale-free networks.
defaults:
  - override /topology: sf

baseline: true

hydra:
  sweeper:
    params:
      payoff.b: 2,4
      gamma_s: 0,0.1,0.5,1
      gamma: range(0,11)
