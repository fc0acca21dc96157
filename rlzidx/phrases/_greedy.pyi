from typing import final

import numpy as np
from numpy.typing import NDArray
from typing_extensions import Self

from rlzidx.reference._dictionary import Dictionary
from rlzidx.runtime.arrays import Codes, Integers

def read_handles(handles: Integers) -> tuple[Integers, NDArray[np.bool_], NDArray[np.bool_]]: ...

@final
class GreedyParser:
    def __new__(cls, dictionary: Dictionary, phrase_count: int) -> Self: ...
    def parse(self, codes: Codes, ends: Integers, holes: Integers) -> Integers: ...
