# Every rest point of the replicator dynamics, with its stability.
defaults:
  - override /topology: well-mixed

name: equilibria
