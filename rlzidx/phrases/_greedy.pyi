from typing import final

from typing_extensions import Self

from rlzidx.arrays import Codes, Integers, Numbers
from rlzidx.reference._dictionary import Dictionary

def parse_sequences(dictionary: Dictionary, codes: Codes, ends: Integers) -> Integers: ...

@final
class PhraseCollector:
    def __new__(cls) -> Self: ...
    def number(self, phrases: Integers) -> Numbers: ...
    def finish(self) -> Integers: ...
