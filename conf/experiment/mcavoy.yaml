# @package _global_
# McAvoy, Rao and Hauert 2021: cooperation on a star, exactly and at any strength of selection.
defaults:
  - override /topology: star
  - override /strategies: classic
  - override /method: markov

topology:
  size: 10
payoff:
  b: 5
rounds: 1
rule: birth-death

pictures: [fixation]

hydra:
  sweeper:
    params:
      beta: 0.001,0.003,0.01,0.03,0.1,0.3,1
