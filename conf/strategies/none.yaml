# No strategies, for an experiment or a dict that writes all of its own.
{}
