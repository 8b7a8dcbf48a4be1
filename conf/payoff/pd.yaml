# A prisoner's dilemma: T > R > P > S and 2R > T + S.
name: pd
R: 1
S: -1
T: 2
P: 0
