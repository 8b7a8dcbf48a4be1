"""How far a simulation's numbers can be trusted: drift, intervals and precision."""
