"""Private: the RLZ parse, the structures over its phrases, and extraction."""
