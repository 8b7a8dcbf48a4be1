# Erdős–Rényi networks with size × degree / 2 edges. Isolated nodes are dropped.
name: random
size: 1000
degree: 4 # the mean
networks: 10
