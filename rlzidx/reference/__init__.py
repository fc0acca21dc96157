"""Private: the dictionary: its growth, suffix array, FM-index, LCP and matching statistics."""
