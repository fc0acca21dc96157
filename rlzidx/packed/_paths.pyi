from typing import final

from rlzidx.arrays import Numbers
from rlzidx.reference._dictionary import Dictionary

@final
class Paths: ...

def trace_paths(
    dictionary: Dictionary, sources: Numbers, lengths: Numbers, phrase_sequence: Numbers
) -> Paths: ...
