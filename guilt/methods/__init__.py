"""A game and a population to numbers: one module for each method, and what they share."""
