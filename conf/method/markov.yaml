# The exact chain in the limit of rare mutations.
defaults:
  - override /topology: well-mixed

name: markov
