# @package _global_
# Alalawi et al. 2024: users, creators and regulators of AI, with rare mutations.
defaults:
  - override /payoff: roles

beta: 0.1
payoff:
  epsilon: -1 # the share of its benefit that an unsafe system leaves to the user
  b_fo: 2 # a regulator's reward for catching an unsafe creator
  used: user.T + user.CT * regulator.C
  benefit: 4 * creator.C + 4 * epsilon * creator.D
  cooperators: [creator.C, regulator.C]
  earns:
    user:
      T: benefit
      N: 0
      CT: used * benefit
    creator:
      C: 4 * used - 0.5
      D: used * (4 - 1.5 * regulator.C)
    regulator:
      C: used * (4 + (b_fo - 0.5) * creator.D) - 5
      D: 4 * used

hydra:
  sweeper:
    params:
      payoff.b_fo: range(0,20,0.5)
      payoff.epsilon: range(-2,1,0.1)
