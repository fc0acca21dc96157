from typing import final

from rlzidx.reference._dictionary import Dictionary
from rlzidx.runtime.arrays import Numbers

@final
class Paths: ...

def trace_paths(
    dictionary: Dictionary, sources: Numbers, lengths: Numbers, phrase_sequence: Numbers
) -> Paths: ...
