from typing import final

from numpy.typing import ArrayLike
from typing_extensions import Self

from rlzidx.runtime.arrays import Words

def encode_keyed(keys: ArrayLike, largest_key: int, *fields: ArrayLike) -> Words: ...

@final
class KeyedTable:
    def __new__(cls, words: Words, largest_key: int) -> Self: ...
    def keys_below(self, key: int) -> int: ...
