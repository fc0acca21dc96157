from collections.abc import Iterable
from typing import final

from typing_extensions import Self

from rlzidx.runtime.arrays import Codes, Integers

LOST: int

def spans_of(drafts: Iterable[bytes]) -> tuple[Integers, Integers]: ...

@final
class Mover:
    def __new__(cls, old: Codes, lengths: Integers, starts: Integers) -> Self: ...
    def move(self, draft: bytes) -> bytes: ...
