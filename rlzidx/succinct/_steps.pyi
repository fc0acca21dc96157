from typing import final

from typing_extensions import Self

from rlzidx.runtime.arrays import Integers, Words

def encode_steps(
    starts: Integers, values: Integers, largest_key: int, zone_count: int
) -> Words: ...

@final
class StepFunction:
    def __new__(cls, words: Words, largest_key: int) -> Self: ...
    def value(self, key: int) -> int: ...
