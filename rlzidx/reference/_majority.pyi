from collections.abc import Iterable
from typing import final

from typing_extensions import Self

from rlzidx.runtime.arrays import Codes, Integers

def find_majority(codes: Codes, drafts: Iterable[bytes]) -> tuple[Integers, Codes]: ...

@final
class Rewriter:
    def __new__(cls, old: Codes, places: Integers) -> Self: ...
    def rewrite(self, draft: bytes) -> bytes: ...
