from typing import final

from typing_extensions import Self

from rlzidx.arrays import Codes, Integers, SuffixArray

@final
class GreedyParser:
    def __new__(cls, text: Codes, suffix_array: SuffixArray) -> Self: ...
    def parse(self, codes: Codes) -> Integers: ...
    def first_rows(self, starts: Integers, lengths: Integers) -> Integers: ...

@final
class PhraseCollector:
    def add(self, phrases: Integers) -> None: ...
    def finish(self) -> tuple[Integers, Integers]: ...

def scan_runs(
    ranks: Integers, order: Integers, positions: Integers, sample_shift: int
) -> tuple[Integers, Integers]: ...
