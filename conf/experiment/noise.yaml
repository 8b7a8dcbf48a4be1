# @package _global_
# Does social guilt survive mistakes? Beyond the paper.
defaults:
  - override /method: auto

gamma: 2
gamma_s: 0.1

hydra:
  sweeper:
    params:
      payoff.b: 2,4
      topology: well-mixed,lattice,sf
      noise: 0,0.01,0.02,0.05,0.1,0.15,0.2,0.25,0.3
