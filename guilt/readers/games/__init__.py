"""Payoff matrices, read from files."""
