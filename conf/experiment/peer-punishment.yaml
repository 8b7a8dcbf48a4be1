# @package _global_
# Sigmund, De Silva, Traulsen and Hauert 2010: peer punishment in an optional public goods game.
defaults:
  - override /payoff: group
  - override /method: markov

payoff:
  size: 5
  r: 3
  sigma: 1 # what a loner earns
  fine: 0.7
  fee: 0.7 # for imposing one fine
  players: size - Z
  contributions: X + W
  cooperators: [X, W]
  earns: # a contribution is shared among the other players
    X: r * (contributions - 1) / (players - 1) - 1 if players > 1 else sigma
    Y: r * contributions / (players - 1) - fine * W if players > 1 else sigma
    Z: sigma
    W: r * (contributions - 1) / (players - 1) - 1 - fee * Y if players > 1 else sigma

hydra:
  sweeper:
    params:
      beta: logspace(-3,4,29)
