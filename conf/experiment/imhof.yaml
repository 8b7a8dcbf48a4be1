# @package _global_
# Imhof, Fudenberg and Nowak 2005: cycles of defection, reciprocity and cooperation.
defaults:
  - override /payoff: matrix
  - override /method: markov

payoff:
  S: 0.1
  rows: # ten rounds with R = 3, T = 5 and P = 1; TFT pays 0.8 for its complexity
    AllC: [30, 10 * S, 30]
    AllD: [50, 10, 14]
    TFT: [29.2, 8.2 + S, 29.2]

rule: birth-death
selection: linear # at β = 1, the weight is the mean payoff

hydra:
  sweeper:
    params:
      payoff.S: 0,0.1
      topology.size: range(10,151,10)
