"""The exact Markov chains of a finite, well-mixed population."""
