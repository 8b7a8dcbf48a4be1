# @package _global_
# Szolnoki, Perc and Szabó 2009: the public goods game on the square lattice.
defaults:
  - override /payoff: public-goods

topology:
  side: 100

beta: 2 # K = 0.5
unit: generation
steps: 3000
window: 500
replicates: 8

hydra:
  sweeper:
    params:
      payoff.r: 3.5,3.65,3.8,4,4.25,4.5,4.75,5,5.3,5.4,5.6
