# @package _global_
# Figure 2: Markov diagrams and stationary distributions.
defaults:
  - override /topology: well-mixed

pictures: [markov]

hydra:
  sweeper:
    params:
      gamma_s: 0,0.1,1
      gamma: 0.5,4
