# Any game between several well-mixed populations. See docs/roles.md.
name: roles
earns: null # for each role, each strategy's payoff
sizes: null # agents in a role; one that is not named has topology.size
cooperators: null # such as [seller.Honest]
