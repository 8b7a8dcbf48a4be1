# Any graph, from a Python function. See docs/own-code.md.
name: function
_target_: null # such as networkx.powerlaw_cluster_graph; add its arguments as keys
networks: null # 10 if it has an argument seed
