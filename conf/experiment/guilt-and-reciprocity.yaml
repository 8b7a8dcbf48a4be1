# @package _global_
# Does guilt still pay once TFT, WSLS and GRIM are present? Our own study.
defaults:
  - override /strategies: guilt-and-reciprocity

gamma_s: 0.1

hydra:
  sweeper:
    params:
      noise: 0,0.05
      topology: well-mixed,lattice,sf
      gamma: 0,0.5,1,1.5,2,3,4,6,8,10
