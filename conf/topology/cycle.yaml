# A ring, in which everybody has two neighbours.
name: cycle
size: 100
