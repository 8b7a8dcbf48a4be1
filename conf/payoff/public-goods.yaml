# Each cooperator pays c. If at least `quorum` do, r times the pot is shared by the whole group.
name: group
size: 5 # on a graph, each group has its own
r: 3
c: 1
quorum: 1
cooperators: [C]
earns: # a strategy's name is its count in the group, the earner included
  C: (r * c * C / size if C >= quorum else 0) - c
  D: r * c * C / size if C >= quorum else 0
