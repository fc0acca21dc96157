from numpy.typing import ArrayLike

from rlzidx.runtime.arrays import Words

def encode_keyed(keys: ArrayLike, largest_key: int, *fields: ArrayLike) -> Words: ...
