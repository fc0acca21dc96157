from numpy.typing import ArrayLike

from rlzidx.runtime.arrays import Integers, Words
from rlzidx.succinct._words import Reader

def encode_ascending(values: ArrayLike) -> Words: ...
def read_ascending(reader: Reader) -> Integers: ...
