# Any symmetric 2 x 2 game.
name: general
R: 1
S: -1
T: 2
P: 0
