# @package _global_
# After Santos, Pacheco and Lenaerts 2006: leaving defectors lets cooperators win on a dense graph.
defaults:
  - override /behaviour: partner-switching
  - override /topology: regular
  - override /strategies: classic

topology:
  size: 500
  degree: 10
  networks: 10
rounds: 1
beta: 0.05
measures:
  spread: (degree - 10) ** 2 # the variance of the degrees

unit: generation
steps: 3000
window: 10
replicates: 2

hydra:
  sweeper:
    params:
      behaviour.chance: 0,0.2,0.4,0.6,0.7,0.75,0.8,0.85,0.9
