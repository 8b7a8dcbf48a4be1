# @package _global_
# After Du et al. 2014: agents who compare their payoff with a hope, and with nobody else's.
defaults:
  - override /behaviour: aspiration
  - override /payoff: matrix

payoff:
  S: 0
  cooperators: [C]
  rows:
    C: [1, S]
    D: [1.5, 0]

fitness: mean
beta: 2
steps: 4e5
window: 3e5
replicates: 10

hydra:
  sweeper:
    params:
      behaviour.level: 0.25,0.75,1.25
      payoff.S: linspace(0,1,11)
