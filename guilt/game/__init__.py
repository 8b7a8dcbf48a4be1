"""Strategies and stage games to payoff and cooperation matrices."""
