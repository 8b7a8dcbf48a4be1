# @package _global_
# Figure S4: replicator dynamics at the settings of figure 2.
defaults:
  - override /method: replicator

pictures: [trajectory]

hydra:
  sweeper:
    params:
      gamma_s: 0,0.1,1
      gamma: 0.5,4
