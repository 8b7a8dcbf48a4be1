# `after` is the chance of C after CC, CD, DC and DD, own move first.
C: {first_move: C}
D: {first_move: D}
TFT: {first_move: C, after: [1, 0, 1, 0]} # tit for tat
WSLS: {first_move: C, after: [1, 0, 0, 1]} # win-stay, lose-shift
GRIM: {first_move: C, after: [1, 0, 0, 0]}
