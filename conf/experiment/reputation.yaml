# @package _global_
# After Santos, Santos and Pacheco 2016: four norms, in small well-mixed populations.
# In order: stern judging, shunning, simple standing and image scoring.
defaults:
  - override /behaviour: reputation
  - override /topology: well-mixed

steps: 2e6
window: 1.8e6
replicates: 10

figure:
  show: [cooperation]
  bands: sem

hydra:
  sweeper:
    params:
      behaviour.giving_to_bad: false,true
      behaviour.refusing_bad: true,false
      topology.size: 10,20,35,50
