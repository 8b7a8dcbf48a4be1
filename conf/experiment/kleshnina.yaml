# @package _global_
# Kleshnina et al. 2023: does it help to see the state of the environment?
defaults:
  - override /payoff: function
  - override /method: markov

payoff:
  _target_: stochastic_game.donations # in conf/stochastic_game.py

figure:
  show: [cooperation]

hydra:
  sweeper:
    params:
      payoff.informed: false,true
      beta: 0.01,0.03,0.1,0.3,1,3,10
