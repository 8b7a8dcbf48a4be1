# Watts–Strogatz networks: a ring with some edges rewired.
name: small-world
size: 1000
degree: 4
rewiring: 0.1 # probability, for each end of an edge
networks: 10
