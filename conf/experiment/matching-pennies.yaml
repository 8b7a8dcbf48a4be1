# @package _global_
# Matching pennies: the replicator dynamics between two roles go round for ever.
defaults:
  - override /payoff: roles
  - override /method: replicator

payoff:
  earns: # a list has a payoff against each of the other role's strategies
    matcher: {Heads: [1, -1], Tails: [-1, 1]}
    dodger: {Heads: [-1, 1], Tails: [1, -1]}

start: {matcher.Heads: 0.8, dodger.Heads: 0.6}
method:
  time: 20
