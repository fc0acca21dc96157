from typing import final

from typing_extensions import Self

from rlzidx.phrases._store import Store
from rlzidx.runtime.arrays import Integers
from rlzidx.search._patterns import Patterns

@final
class MatchFinder:
    def __new__(cls, store: Store) -> Self: ...
    def find(self, patterns: Patterns, first: int, last: int, shortest: int) -> Integers: ...
