from rlzidx.runtime.arrays import Codes, Integers

DNA: int
PROTEIN: int
GAPPED: int

def kinds_in(codes: Codes, ends: Integers) -> int: ...
