"""A population on a graph."""
