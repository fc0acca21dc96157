from collections.abc import Iterable
from typing import final

from typing_extensions import Self

from rlzidx.runtime.arrays import Codes, Integers
from rlzidx.storage._texts import Texts

_Batch = tuple[Codes, Integers, Texts, Integers, Integers]

@final
class Batcher:
    def __new__(cls) -> Self: ...
    def add(self, records: Iterable[tuple[str, str | bytes]], continues: bool) -> list[_Batch]: ...
    def finish(self) -> list[_Batch]: ...
