# Each agent learns what its actions bring.
name: q-learning
_target_: guilt.behaviours.q_learning.QLearning
compile: true
rate: 0.1
discount: 0.9
exploration: 0.02
