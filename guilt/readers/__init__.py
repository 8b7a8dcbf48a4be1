"""Users' files to games and networks. At this level is what all the readers share."""
