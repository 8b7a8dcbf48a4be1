# @package _global_
# Figure 5: each strategy's neighbourhood in a typical mixed run.
defaults:
  - override /method: simulation

pictures: [neighbourhood, population]
cases:
  - {payoff.b: 2, gamma: 4, gamma_s: 0}
  - {payoff.b: 4, gamma: 1, gamma_s: 1}
  - {payoff.b: 4, gamma: 7, gamma_s: 0}

hydra:
  sweeper:
    params:
      topology: lattice,sf
