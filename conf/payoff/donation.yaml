# R = b - c, S = -c, T = b, P = 0.
name: donation
b: 2
c: 1
