"""Graphs, built or read, to neighbour arrays."""
