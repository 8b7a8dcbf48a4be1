# Random networks in which all nodes have the same degree.
name: regular
size: 1000
degree: 4
networks: 10
