# The six strategies of the paper, and three that reciprocate.
C: {first_move: C}
D: {first_move: D}
DGDN: {first_move: D, emotional: true, adaptive: false, social: false}
DGCN: {first_move: D, emotional: true, adaptive: true, social: false}
DGDS: {first_move: D, emotional: true, adaptive: false, social: true}
DGCS: {first_move: D, emotional: true, adaptive: true, social: true}
TFT: {first_move: C, after: [1, 0, 1, 0]} # tit for tat
WSLS: {first_move: C, after: [1, 0, 0, 1]} # win-stay, lose-shift
GRIM: {first_move: C, after: [1, 0, 0, 0]}
