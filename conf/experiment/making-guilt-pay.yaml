# @package _global_
# What does it cost to make guilt pay? Rewards for DGCS, against DGCS zealots at hubs.
defaults:
  - override /topology: sf

gamma: 4
gamma_s: 1
payoff:
  theta: 0
  bonus:
    DGCS: theta
zealots:
  DGCS: {count: 0, at: hubs}

measures:
  cost: N * bonus
  welfare: N * payoff

replicates: 4

hydra:
  sweeper:
    params:
      payoff.theta: 0,1,2,3,4,6,8,12
      zealots.DGCS.count: 0,10,50
