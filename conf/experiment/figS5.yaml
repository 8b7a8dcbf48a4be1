# @package _global_
# Figure S5: the number of equilibria against gamma.
defaults:
  - override /method: equilibria

gamma_s: 0.1

hydra:
  sweeper:
    params:
      gamma: range(0,10.25,0.25)
