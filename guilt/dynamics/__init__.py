"""Payoff matrix and population to numbers, for any symmetric two-player game."""
