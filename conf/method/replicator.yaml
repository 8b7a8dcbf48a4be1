# Replicator dynamics in an infinite population.
defaults:
  - override /topology: well-mixed

name: replicator
time: 200
