from rlzidx.arrays import Codes, Integers, Words

def encode_crossings(
    text: Codes, sources: Integers, lengths: Integers, ranks: Integers, run_count: int
) -> Words: ...
