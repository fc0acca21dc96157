from rlzidx.arrays import Numbers
from rlzidx.arrays import Words
from rlzidx.reference._dictionary import Dictionary

def encode_filter(dictionary: Dictionary, sources: Numbers, lengths: Numbers, ranks: Numbers, run_count: int) -> Words: ...
