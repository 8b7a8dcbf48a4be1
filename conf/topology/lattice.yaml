# A periodic square lattice.
name: lattice
side: 30
neighbours: 4 # or 8
