"""Users' files, as far as networks and payoffs share them: archives, encodings and tables."""
