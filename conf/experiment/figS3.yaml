# @package _global_
# Figure S3: social and non-social guilt apart, on scale-free networks.
defaults:
  - override /topology: sf

baseline: true
pictures: [frequency]

hydra:
  sweeper:
    params:
      payoff.b: 2,4
      strategies: 4-non-social,4-social
      gamma: range(0,11)
