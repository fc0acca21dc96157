"""Widen regions by their flanks."""

from typing import Any

import numpy as np


def with_flanks(
    starts: Any, ends: Any, flank: int, lengths: Any, is_circular: bool
) -> tuple[Any, Any]:
    """Regions, as numbers or arrays, of sequences of these lengths.

    A line stops the flanks at its ends. On a circle each flank may go round once, and the region
    is then moved so that it starts within the sequence.
    """
    flanks = np.minimum(flank, lengths)
    if not is_circular:
        return np.maximum(starts - flanks, 0), np.minimum(ends + flanks, lengths)
    shift = np.where(starts < flanks, lengths, 0)
    return starts - flanks + shift, ends + flanks + shift
