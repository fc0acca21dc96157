"""Many short strings without an object for each: their bytes end to end, and where each ends."""

import numpy as np

from rlzidx.runtime.arrays import Array
from rlzidx.storage._texts import Texts, decode, encode, splice

__all__ = ["Texts", "constant", "decode", "encode", "splice", "whole"]


def whole(texts: Texts) -> tuple[Texts, Array]:
    """The part for `splice` that gives every text in order."""
    return texts, np.arange(len(texts))


def constant(text: bytes, rows: int) -> tuple[Texts, Array]:
    """The part for `splice` that gives one text in every row."""
    return Texts([text]), np.zeros(rows, np.int64)
