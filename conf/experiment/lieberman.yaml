# @package _global_
# Lieberman, Hauert and Nowak 2005: a star amplifies selection, and regular graphs do not.
defaults:
  - override /payoff: matrix
  - override /method: fixation

payoff:
  r: 1.1
  rows:
    Mutant: [r, r]
    Resident: [1, 1]
method:
  trials: 50000

rule: birth-death
selection: linear # at β = 1, the weight is the mean payoff
fitness: mean
steps: 100000000

hydra:
  sweeper:
    params:
      topology: cycle,star
      topology.size: 20
      payoff.r: 0.9,1,1.1,1.25,1.5,2
