from typing import final

from typing_extensions import Self

from rlzidx.phrases._store import Store
from rlzidx.runtime.arrays import Integers
from rlzidx.search._listing import Groups
from rlzidx.search._owners import Owners
from rlzidx.search._patterns import Patterns
from rlzidx.search.request import Request

NO_LIMIT: int
MISMATCH_LIMIT: int
EDIT_LIMIT: int
EDIT_BITS: int
PRIMARY_TAG: int

@final
class Searcher:
    def __new__(cls, store: Store, request: Request, is_guarded: bool = True) -> Self: ...
    def count_one(self, pattern: object, limit: int) -> int: ...
    def count(self, patterns: Patterns, first: int, last: int, counts: Integers) -> None: ...
    def tally(
        self,
        patterns: Patterns,
        first: int,
        last: int,
        counts: Integers,
        owners: Owners,
        table: Integers,
    ) -> None: ...
    def find(
        self, patterns: Patterns, first: int, last: int, counts: Integers, limit: int, budget: int
    ) -> tuple[int, Groups]: ...
    def find_sites(self, patterns: Patterns, query: int) -> tuple[Integers, Integers]: ...
    def effort(self) -> tuple[int, bool]: ...
