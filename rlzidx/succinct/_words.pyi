from collections.abc import Mapping
from typing import final

from numpy.typing import ArrayLike
from typing_extensions import Self

from rlzidx.runtime.arrays import Words

BOUNDS_CHECKED: bool

def join(*parts: ArrayLike) -> Words: ...

@final
class Reader:
    def __new__(cls, words: Words | None, name: str) -> Self: ...
    @staticmethod
    def of(sections: Mapping[str, Words], name: str) -> Reader: ...
    def check(self, condition: object) -> None: ...
    def next_number(self) -> int: ...
