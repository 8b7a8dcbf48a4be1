# markov for the paper's well-mixed process, and simulation for any other.
name: auto
