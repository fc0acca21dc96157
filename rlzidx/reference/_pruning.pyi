from collections.abc import Iterable
from typing import final

from typing_extensions import Self

from rlzidx.runtime.arrays import Codes

@final
class Pruner:
    def __new__(cls, old: Codes, drafts: Iterable[bytes]) -> Self: ...
    @property
    def codes(self) -> Codes: ...
    def rewrite(self, draft: bytes) -> bytes: ...
