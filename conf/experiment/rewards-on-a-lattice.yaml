# @package _global_
# Nguyen et al. 2025: rewards that look at the whole population, or at each neighbourhood.
defaults:
  - override /payoff: matrix

payoff:
  cooperators: [C]
  rows:
    C: [1, 0]
    D: [1.8, 0]
  local: 0 # which scheme pays
  global_reward: 4 if share(C) < 0.9 else 0
  local_reward: 5.5 if near(C) <= 0.75 * degree else 0
  bonus:
    C: local_reward if local else global_reward
topology:
  side: 100
  periodic: false

beta: 3.3333333333333335 # K = 0.3
schedule: sync
unit: generation
steps: 30
replicates: 20

measures:
  cost: N * bonus

pictures: [trajectory]

hydra:
  sweeper:
    params:
      payoff.local: 0,1
