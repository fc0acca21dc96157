from typing_extensions import Self, disjoint_base

from rlzidx.runtime.arrays import Codes, Integers

LONGEST_KMER: int

@disjoint_base
class KmerSet:
    def __new__(cls, codes: Codes, k: int) -> Self: ...
    @property
    def total(self) -> int: ...
    @property
    def number_limit(self) -> int: ...
    @property
    def repeats(self) -> Integers: ...
