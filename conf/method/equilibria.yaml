# @package _global_
# Every rest point of the replicator dynamics, with its stability.
defaults:
  - override /topology: well-mixed # unless a topology is named

method:
  name: equilibria
