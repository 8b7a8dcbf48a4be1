# Social guilt alone, as in the supplement.
C: {first_move: C}
D: {first_move: D}
DGDS: {first_move: D, emotional: true, adaptive: false, social: true}
DGCS: {first_move: D, emotional: true, adaptive: true, social: true}
