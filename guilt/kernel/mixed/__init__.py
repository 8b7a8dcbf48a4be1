"""A well-mixed population, or one for each role, held as the strategies' counts alone."""
