"""Private: sequence, pattern and primer files, names and regions, and the index file."""
