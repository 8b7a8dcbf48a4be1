# The six strategies of the paper.
C: {first_move: C}
D: {first_move: D}
DGDN: {first_move: D, emotional: true, adaptive: false, social: false}
DGCN: {first_move: D, emotional: true, adaptive: true, social: false}
DGDS: {first_move: D, emotional: true, adaptive: false, social: true}
DGCS: {first_move: D, emotional: true, adaptive: true, social: true}
