"""Group games, for every method."""
