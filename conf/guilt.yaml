# The defaults are the paper's. docs/configuration.md describes every key.
defaults:
  - _self_
  - topology: lattice # who meets whom
  - strategies: "6" # who plays
  - payoff: donation # what is played in each round
  - method: auto # how the outcome is computed
  - behaviour: null # agents of your own, in place of the rule
  - experiment: null # a saved set of overrides; last, so that it may change the others
  - override hydra/job_logging: none
  - override hydra/hydra_logging: none

# What to use of a network that is read or given
weighted: false
directed: false

# The encounter
gamma: 1 # cost of guilt
gamma_s: 0 # cost of being social
rounds: 10
continuation: null # probability of a further round, in place of rounds
noise: 0 # probability that a move comes out wrong
threshold: 0 # wrongdoings that go unpaid

# The process
beta: 1 # intensity of selection
mutation: 0
rule: fermi
schedule: async
fitness: null # sum on graphs, mean when well-mixed
selection: exponential
self_play: false
start: null # equal frequencies
place: null # strategies that start at chosen nodes
zealots: null # agents who never change, such as {C: {share: 0.1, at: hubs}}

# The protocol
steps: 1000000
window: null # a tenth of steps
unit: update
replicates: null # 30, or 20 on sf; for each network
precision: null # add runs until every standard error is at most this
max_runs: 20000 # or until a point has this many
seed: 0
threads: null # every core that this process may use

# The results
measures: null # formulas of your own, such as {welfare: N * payoff}
baseline: false # also run C and D alone
pictures: null # those that suit the run
figure: null # their colours, labels and bands, such as {colours: {C: teal}}
animate: false
output: outputs
track: true
max_children: 300 # a sweep of up to so many points has a run in MLflow for each
plot: true
cache: true

samples: null # so many random settings of the keys that have an interval(low,high)
cases: null # chosen combinations of values, in place of their full grid

hydra:
  job:
    name: guilt
    chdir: false
  run:
    dir: "" # a new folder under output
  sweep:
    dir: ""
