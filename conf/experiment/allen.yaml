# @package _global_
# Allen et al. 2017: the critical b/c under death-birth, as a graph grows denser.
defaults:
  - override /topology: small-world
  - override /strategies: classic
  - override /method: weak-selection

topology:
  size: 100
  networks: 1
  rewiring: 0 # which leaves a regular ring
payoff:
  b: 20
rounds: 1
rule: death-birth
fitness: mean

hydra:
  sweeper:
    params:
      topology.degree: range(4,100,4)
