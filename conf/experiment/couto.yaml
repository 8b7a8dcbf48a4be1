# @package _global_
# Couto, Giaimo and Hilbe 2022: introspection between two players whose costs differ.
defaults:
  - override /payoff: roles
  - override /method: markov

rule: introspection
payoff:
  b: 1
  c1: 0.6
  c2: 0.1
  sizes: {first: 1, second: 1}
  earns:
    first: {C: b * second.C - c1, D: b * second.C}
    second: {C: b * first.C - c2, D: b * first.C}

hydra:
  sweeper:
    params:
      beta: range(0,20.5,0.5)
