"""Private: the RLZ parse, phrase ranks, sources, the boundary index and extraction."""
