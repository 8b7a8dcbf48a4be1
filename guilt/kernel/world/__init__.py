"""A population whose agents follow the user's own `Behaviour`."""
