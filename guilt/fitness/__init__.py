"""What agents can earn, in the forms that the simulations and the exact methods share."""
