"""How much of a large collection a peer can index in some time, usually half an hour, and 12 GB.

Finding out by trial would take all that time. So the peer indexes two small leading parts, and the
line through their costs is extended. Those indexes are kept, so the answer stays the same.
"""

from collections.abc import Callable

from .data.collection import Collection
from .errors import Unavailable
from .results import Entry

MOST_BYTES = 12e9
STEPS = 16
TRIAL_STEPS = (1, 3)


def largest_share(
    collection: Collection, cost_of: Callable[[Collection], Entry], minutes: int
) -> Collection:
    """The collection, or the most sixteenths of it whose build should keep within the limits."""
    limits = {"cpu_seconds": 60 * minutes, "peak_bytes": MOST_BYTES}

    def units(steps: int) -> int:
        return max(1, collection.units * steps // STEPS)

    few, more = map(units, TRIAL_STEPS)
    high = cost_of(collection.leading(more))
    if few < more:
        low = cost_of(collection.leading(few))
    else:
        few, low = 0, dict.fromkeys(limits, 0)
    for count in map(units, range(STEPS, 0, -1)):
        reach = (count - few) / (more - few)
        if all(low[key] + reach * (high[key] - low[key]) <= most for key, most in limits.items()):
            return collection.leading(count)
    raise Unavailable("skipped: even a sixteenth takes too much time or memory")
