from rlzidx.arrays import Numbers, Words
from rlzidx.reference._dictionary import Dictionary

def encode_filter(
    dictionary: Dictionary, sources: Numbers, lengths: Numbers, ranks: Numbers, run_count: int
) -> Words: ...
