# The 16 pure memory-one strategies. Each opens as if after CC. Those with no name of their own go
# by their moves after CC, CD, DC and DD.
C: {first_move: C, after: [1, 1, 1, 1]}
CCCD: {first_move: C, after: [1, 1, 1, 0]}
CCDC: {first_move: C, after: [1, 1, 0, 1]}
CCDD: {first_move: C, after: [1, 1, 0, 0]}
CDCC: {first_move: C, after: [1, 0, 1, 1]}
TFT: {first_move: C, after: [1, 0, 1, 0]}
WSLS: {first_move: C, after: [1, 0, 0, 1]}
GRIM: {first_move: C, after: [1, 0, 0, 0]}
DCCC: {first_move: D, after: [0, 1, 1, 1]}
DCCD: {first_move: D, after: [0, 1, 1, 0]}
DCDC: {first_move: D, after: [0, 1, 0, 1]}
DCDD: {first_move: D, after: [0, 1, 0, 0]}
DDCC: {first_move: D, after: [0, 0, 1, 1]}
DDCD: {first_move: D, after: [0, 0, 1, 0]}
DDDC: {first_move: D, after: [0, 0, 0, 1]}
D: {first_move: D, after: [0, 0, 0, 0]}
