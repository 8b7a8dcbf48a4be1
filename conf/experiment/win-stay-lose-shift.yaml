# @package _global_
# After Nowak and Sigmund 1993: the 16 pure memory-one strategies in an endless, noisy game.
defaults:
  - override /strategies: memory-one
  - override /method: markov

continuation: 1
noise: 0.01

hydra:
  sweeper:
    params:
      payoff.b: range(1.25,5.25,0.25)
