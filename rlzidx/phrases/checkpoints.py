"""Choose the phrases whose uses get addresses.

They are those that cover every W-th letter of H. Similar genomes then reach a checkpoint at the
same place, so their rows stay together on the way, and share their steps.
"""

import numpy as np
from numpy.typing import NDArray

from rlzidx.phrases._distinct import MARKER_COUNT
from rlzidx.phrases._positions import bound_walks
from rlzidx.phrases.parse import Phrases
from rlzidx.runtime.arrays import Numbers

_SHORTEST = 20  # letters. A shorter phrase follows a difference, and its source is chance.
# The *interval* is the mean number of uses to a slot.
_SLOTS_PER_RUN = 2.2  # The other structures take space by the run, so slots keep in step.
_INTERVAL_PER_ROOT = 1.6  # of the runs' length, at most, since steps grow as its square
_LEAST_INTERVAL = 2
_LONGEST_WALK = 8  # intervals
_BISECTIONS = 12


def choose_checkpoints(
    phrases: Phrases, phrase_sequence: Numbers, uses: Numbers, run_count: int
) -> NDArray[np.bool_]:
    """By phrase."""
    run_length = len(phrase_sequence) / run_count
    interval = min(run_length / _SLOTS_PER_RUN, _INTERVAL_PER_ROOT * run_length**0.5)
    interval = max(interval, _LEAST_INTERVAL)
    is_long = phrases.lengths >= _SHORTEST
    lengths, weights = phrases.lengths[is_long], uses[is_long].astype(np.float64)
    # A phrase covers one of the letters with a chance of its length over W.
    low, high = np.log2([_SHORTEST, max(_SHORTEST, interval * int(lengths.max(initial=0)))])
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        slots = (np.minimum(lengths, int(2**middle)) * weights).sum() / int(2**middle)
        low, high = (middle, high) if slots * interval > len(phrase_sequence) else (low, middle)
    spacing = int(2**high)
    is_checkpoint: NDArray[np.bool_] = is_long & (-phrases.sources % spacing < phrases.lengths)
    is_checkpoint[:MARKER_COUNT] = True  # so that no walk leaves its sequence
    bound_walks(phrase_sequence, uses, is_checkpoint.view(np.uint8), int(_LONGEST_WALK * interval))
    return is_checkpoint
