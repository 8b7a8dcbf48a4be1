"""One file for each thing that the command line does, and the terminal that they print to."""
