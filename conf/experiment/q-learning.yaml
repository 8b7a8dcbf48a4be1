# @package _global_
# After Zheng et al. 2024: learners on a lattice, in a prisoner's dilemma with the temptation 1 + b.
defaults:
  - override /behaviour: q-learning
  - override /payoff: matrix

payoff:
  b: 0.1
  cooperators: [C]
  rows:
    C: [1, -b]
    D: [1 + b, 0]
topology:
  side: 20

schedule: sync
unit: generation
steps: 10000
window: 2000
replicates: 2

pictures: [frequency]
figure:
  show: [C]

hydra:
  sweeper:
    params:
      behaviour.rate: 0.1,0.9
      behaviour.discount: 0,0.3,0.6,0.8,0.9
