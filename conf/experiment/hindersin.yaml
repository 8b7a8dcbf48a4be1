# @package _global_
# Hindersin and Traulsen 2015: constant fitness on small random graphs. Degree 7 is the complete one.
defaults:
  - override /topology: random
  - override /payoff: matrix
  - override /method: markov

topology:
  size: 8
  networks: 20
payoff:
  r: 1.5
  rows:
    Mutant: [r, r]
    Resident: [1, 1]

selection: linear # at β = 1, the weight is the mean payoff
fitness: mean

pictures: [fixation]

hydra:
  sweeper:
    params:
      rule: birth-death,death-birth
      topology.degree: range(4,7.5,0.5)
