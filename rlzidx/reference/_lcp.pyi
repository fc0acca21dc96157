from collections.abc import Mapping
from rlzidx.arrays import Integers
from rlzidx.arrays import Words

def encode_lcp(sections: Mapping[str, Words], positions: Integers, rows: Integers) -> Words: ...
