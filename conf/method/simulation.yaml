# Agent-based simulation.
name: simulation
