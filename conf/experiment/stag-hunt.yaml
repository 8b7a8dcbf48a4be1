# @package _global_
# Pacheco, Santos, Souza and Skyrms 2009: public goods that need a quorum.
defaults:
  - override /payoff: public-goods
  - override /method: equilibria

payoff:
  size: 20
  quorum: 10

pictures: [gradient]

hydra:
  sweeper:
    params:
      payoff.r: 8,12,25
