"""Answers without sampling: Markov chains, replicator dynamics and rest points."""
