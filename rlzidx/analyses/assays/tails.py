"""Notice a 5' tail on a primer, such as a sequencing adapter, which no genome has."""

import numpy as np

from rlzidx.analyses.assays._fitting import MISMATCH_COST, fit
from rlzidx.analyses.assays.sightings import points_of
from rlzidx.analyses.assays.variants import Rules
from rlzidx.analyses.reading import Reader
from rlzidx.errors import QueryError
from rlzidx.search.request import Request

_CORE = 15  # letters at the 3' end that must occur
_SURER = 3  # letters more, whose hits are seldom chance
_LEAST_KEPT = 0.05  # of the core's hits by those, unless they are part of the tail
_SHORTEST_TAIL = 5
_LEAST_UNLIKE = 0.4  # A tail differs from the genome in more than this share of its letters.
_FEWEST_UNLIKE = 3  # and in more than so many
_FEWEST_SEEN = 20  # letters of a longer tail, by which to judge it
_MOST_HITS = 10_000_000


def tail_length(reader: Reader, letters: str, rules: Rules) -> int:
    """0 unless the whole primer is in no sample, and its 3' part is, after unrelated letters."""
    if len(letters) < _CORE + _SHORTEST_TAIL:
        return 0
    whole = Request.checked("both", rules.mismatches, True, 0, rules.circular, rules.edits)
    exact = whole._replace(mismatches=0, edits=0)
    try:
        if len(reader.genomes.locate([letters], whole, 1, limit=1, sort=False)):
            return 0
        counts = reader.genomes.count(
            [letters[-size:] for size in range(_CORE, len(letters) + 1)], exact, 1
        )
    except QueryError:  # The assay's own search will say why.
        return 0
    # Chance lengthens the match in a few genomes, so the primer is as long as keeps most hits.
    # Those of the core alone may be chance too, so a few more letters set the standard.
    standard = counts[_SURER] if counts[_SURER] >= _LEAST_KEPT * counts[0] else counts[0]
    length = _CORE + int(np.count_nonzero(2 * counts >= max(standard, 1))) - 1
    tail = len(letters) - length
    if length < _CORE or tail < _SHORTEST_TAIL:
        return 0
    if counts[length - _CORE] > _MOST_HITS:
        return 0
    points = points_of(reader.genomes.locate([letters[tail:]], exact, 1))
    is_seen = False
    for window, _, _ in reader.spellings(points.moved(-2 * tail), 2 * tail + length):
        # Where it hangs over a sequence's end or lies against N, a sample says nothing.
        known = len(window) - len(window.rstrip(b"ACGT")) - length
        if known >= min(tail, _FEWEST_SEEN):
            part = letters[max(0, tail - known) :].encode()
            size = len(part) - length
            unlike = max(_LEAST_UNLIKE * size, _FEWEST_UNLIKE)
            if fit(part, 0, size, window[2 * tail - known :])[3] <= MISMATCH_COST * unlike:
                return 0  # The primer is only unlike this sample.
            is_seen = True
    return tail * is_seen
