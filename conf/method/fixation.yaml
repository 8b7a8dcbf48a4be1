# The chance that one mutant takes over, by simulation.
name: fixation
resident: null # the second strategy
mutant: null # the first strategy
trials: 10000 # for each network
