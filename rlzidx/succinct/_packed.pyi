from typing import final

from numpy.typing import ArrayLike
from typing_extensions import Self

from rlzidx.arrays import Words

def encode_table(*columns: ArrayLike) -> Words: ...

@final
class PackedTable:
    def __new__(cls, words: Words, column_count: int) -> Self: ...
    def rows(self) -> list[list[int]]: ...
