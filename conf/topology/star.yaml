# Node 0 is joined to all the others.
name: star
size: 100
