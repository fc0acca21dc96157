"""The k-mers of whole queries that each sample has."""

import numpy as np

from rlzidx.errors import MemoryLimitError
from rlzidx.phrases._store import Store
from rlzidx.runtime.arrays import Codes, Integers
from rlzidx.runtime.parallel import interruptibly, ordered_map
from rlzidx.runtime.resources import require_memory
from rlzidx.search.kmers._kmer_set import KmerSet
from rlzidx.search.kmers._steps import Steps

_MOST = 2**30  # phrases, or letters of a query
_BYTES_PER_LETTER, _BYTES_PER_USE, _BYTES_PER_RUN = 32, 8, 100


def shared_kmers(
    store: Store, queries: list[Codes], k: int, samples: Integers, threads: int
) -> Integers:
    """By query and sample. `samples` is by sequence, with -1 for one that does not count."""
    sizes, longest, count = store.sizes(), max(map(len, queries)), int(samples.max()) + 1
    if max(sizes["r"] + store.sequence_count, longest) >= _MOST:
        raise MemoryLimitError(
            f"`rlzidx nearest` takes up to {_MOST:,} letters, or phrases a shard"
        )
    threads = min(threads, len(queries))
    needed = _BYTES_PER_USE * sizes["r"] + _BYTES_PER_RUN * sizes["runs"]
    needed += _BYTES_PER_LETTER * longest * threads
    require_memory(needed, "comparing these k-mers", "use fewer threads, or smaller shards")
    steps = interruptibly(Steps, store, k)

    def present(codes: Codes) -> Integers:
        return steps.present(KmerSet(codes, k), samples, count)

    return np.array(list(ordered_map(present, queries, threads)))
