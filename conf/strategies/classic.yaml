# No guilt at all.
C: {first_move: C}
D: {first_move: D}
