# @package _global_
# The exact chain in the limit of rare mutations.
defaults:
  - override /topology: well-mixed # unless a topology is named

method:
  name: markov
