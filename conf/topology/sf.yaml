# Barabási–Albert scale-free networks.
name: sf
size: 1000
m: 2 # edges that each new node brings
networks: 10
