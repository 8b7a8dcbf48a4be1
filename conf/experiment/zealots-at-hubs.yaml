# @package _global_
# After Cimpeanu et al. 2022: where should zealous cooperators sit in a scale-free network?
defaults:
  - override /payoff: matrix
  - override /topology: sf

payoff:
  b: 2
  c: 1
  cooperators: [C]
  rows:
    C: [b - c, -c]
    D: [b, 0]

zealots:
  C: {share: 0.01, at: hubs}

steps: 1000
unit: generation
replicates: 10

figure:
  bands: sem # near 1, the interval's room for an unseen outcome would hide the curves

hydra:
  sweeper:
    params:
      zealots.C.at: hubs,leaves,random
      zealots.C.share: range(0,0.32,0.02)
