"""Private: the passes that turn input files into the sections of an index."""
