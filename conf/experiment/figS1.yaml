# @package _global_
# Figure S1: social and non-social guilt apart, well-mixed.
defaults:
  - override /topology: well-mixed

pictures: [frequency]

hydra:
  sweeper:
    params:
      payoff.b: 2,4
      strategies: 4-non-social,4-social
      gamma: >-
        0,0.1,0.2,0.3,0.4,0.5,0.6,0.7,0.8,0.9,1,1.1,1.2,1.3,1.4,1.5,1.75,2,
        2.5,3,3.5,4,4.5,5,5.5,6,6.5,7,7.5,8,8.5,9,9.5,10
