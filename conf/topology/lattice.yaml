# A lattice of side × side nodes.
name: lattice
side: 30
neighbours: 4 # square; or 8, or 3 for a honeycomb, or 6 for triangles
periodic: true
