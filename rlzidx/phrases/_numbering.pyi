from typing import final

from typing_extensions import Self

from rlzidx.runtime.arrays import Integers, Numbers

@final
class PhraseCollector:
    def __new__(cls) -> Self: ...
    def number(self, phrases: Integers) -> Numbers: ...
    def finish(self) -> Integers: ...
