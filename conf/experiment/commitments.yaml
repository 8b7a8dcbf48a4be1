# @package _global_
# Han, Pereira, Santos and Lenaerts 2013: good agreements make good friends.
defaults:
  - override /payoff: matrix
  - override /method: markov

payoff:
  R: 1
  S: -1
  T: 2
  P: 0
  epsilon: 0.25 # the cost of arranging a commitment
  delta: 4 # the compensation for breaking one
  rows:
    COMP: [R - epsilon / 2, R - epsilon, 0, S + delta - epsilon, R - epsilon]
    C: [R, R, S, S, S]
    D: [0, T, P, P, P]
    FAKE: [T - delta, T, P, P, P]
    FREE: [R, T, P, P, P]

beta: 0.1

hydra:
  sweeper:
    params:
      payoff.epsilon: linspace(0,1.5,13)
      payoff.delta: linspace(0,6,13)
