from typing import final

from typing_extensions import Self

from rlzidx.phrases._store import Store
from rlzidx.runtime.arrays import Integers
from rlzidx.search.kmers._kmer_set import KmerSet

@final
class Steps:
    def __new__(cls, store: Store, k: int) -> Self: ...
    def present(self, query: KmerSet, samples: Integers, sample_count: int) -> Integers: ...

@final
class Marker:
    def __new__(cls, owner: Steps, query: KmerSet) -> Self: ...
