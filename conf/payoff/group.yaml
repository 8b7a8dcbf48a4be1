# Any group game. See public-goods.yaml for one.
name: group
size: 5 # on a graph, each group has its own
cooperators: null
earns: null # a formula for each strategy
