# @package _global_
# Donors give or refuse by the other's public name. The default norm is stern judging.
defaults:
  - override /payoff: giving # unless a payoff is named

behaviour:
  name: reputation
  _target_: guilt.behaviours.reputation.Reputation
  compile: true
  giving_to_bad: false
  refusing_bad: true
  slip: 0.08
  misjudgement: 0.01
  exploration: 0.002
  games: 50
