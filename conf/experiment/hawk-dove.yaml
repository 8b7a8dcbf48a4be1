# @package _global_
# Hawks and doves in a finite population with mutation, solved exactly.
defaults:
  - override /payoff: matrix
  - override /method: markov

payoff:
  rows:
    Hawk: [-0.5, 2]
    Dove: [0, 0]

mutation: 0.001
pictures: [gradient]

hydra:
  sweeper:
    params:
      beta: 0.1,0.3,1,3
