# @package _global_
# Duong and Han 2021: what an institution spends on rewards until one strategy is left.
defaults:
  - override /payoff: matrix
  - override /method: markov

payoff:
  b: 2
  c: 1
  cooperators: [C]
  rows:
    C: [b - c, -c]
    D: [b, 0]
  theta: 1.2
  bonus:
    C: theta

measures:
  cost: N * bonus

pictures: [fixation]

hydra:
  sweeper:
    params:
      beta: 0.1,1
      payoff.theta: range(0.2,3.1,0.1)
