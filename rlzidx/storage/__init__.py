"""Private: the index's own file: its container, atomic writes, and the catalog of names."""
