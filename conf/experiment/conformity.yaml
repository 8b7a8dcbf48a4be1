# @package _global_
# After Szolnoki and Perc 2015: some agents follow the majority, in a weak prisoner's dilemma.
defaults:
  - override /behaviour: conformity
  - override /payoff: matrix

payoff:
  T: 1.1
  cooperators: [C]
  rows:
    C: [1, 0]
    D: [T, 0]
topology:
  side: 50

beta: 10 # K = 0.1
unit: generation
steps: 1000
window: 200
replicates: 6

figure:
  show: [C, D]

hydra:
  sweeper:
    params:
      behaviour.share: range(0,1.1,0.1)
