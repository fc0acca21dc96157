from rlzidx.reference._dictionary import Dictionary
from rlzidx.runtime.arrays import Numbers, Words

def blank_filter(text_length: int, run_count: int) -> Words: ...
def add_boundaries(
    section: Words,
    dictionary: Dictionary,
    sources: Numbers,
    lengths: Numbers,
    phrase_sequence: Numbers,
) -> None: ...
