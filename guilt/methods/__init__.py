"""One module for each method: its keys, checks, cost and variables."""
