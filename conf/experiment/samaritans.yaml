# @package _global_
# After Zimmaro et al. 2024: agents who always cooperate, in a well-mixed donation game.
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

mutation: 0.01
zealots:
  C: {share: 0.2}

pictures: [frequency]

hydra:
  sweeper:
    params:
      zealots.C.share: range(0,0.85,0.05)
