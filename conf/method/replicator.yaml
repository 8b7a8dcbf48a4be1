# @package _global_
# Replicator dynamics in an infinite population.
defaults:
  - override /topology: well-mixed # unless a topology is named

method:
  name: replicator
  time: 200
