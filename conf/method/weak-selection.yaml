# The critical b/c, and how each frequency leaves 1/q as β grows from 0.
name: weak-selection
