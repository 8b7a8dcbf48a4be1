# Everybody meets everybody else.
name: well-mixed
size: 100
