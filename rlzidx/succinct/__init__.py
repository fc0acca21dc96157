"""Private: bitvectors, packed arrays, predecessors, wavelet trees, range extrema. No biology."""
