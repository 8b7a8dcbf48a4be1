# @package _global_
# Szabó and Tőke 1998: noisy imitation on the square lattice.
defaults:
  - override /payoff: matrix

payoff:
  b: 1.5
  cooperators: [C]
  rows:
    C: [1, 0]
    D: [b, 0]
topology:
  side: 100

self_play: true
beta: 2 # K = 0.5
unit: generation
steps: 3000
window: 500
replicates: 8

hydra:
  sweeper:
    params:
      payoff.b: 1.2,1.25,1.28,1.3,1.35,1.4,1.45,1.5,1.55,1.6,1.65,1.68,1.7
