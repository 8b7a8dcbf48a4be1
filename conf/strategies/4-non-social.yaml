# Non-social guilt alone, as in the supplement.
C: {first_move: C}
D: {first_move: D}
DGDN: {first_move: D, emotional: true, adaptive: false, social: false}
DGCN: {first_move: D, emotional: true, adaptive: true, social: false}
