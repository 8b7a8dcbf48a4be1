# @package _global_
# Ohtsuki, Hauert, Lieberman and Nowak 2006: cooperation is favoured if b/c exceeds the degree.
defaults:
  - override /strategies: classic
  - override /method: fixation

topology:
  side: 10
method:
  mutant: C
  trials: 400000

rule: death-birth
selection: linear
beta: 0.01
steps: 100000000

hydra:
  sweeper:
    params:
      payoff.b: 2,3,4,5,6,7,8
