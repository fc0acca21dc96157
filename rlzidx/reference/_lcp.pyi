from collections.abc import Mapping

from rlzidx.runtime.arrays import Integers, Words

def encode_lcp(sections: Mapping[str, Words], positions: Integers, rows: Integers) -> Words: ...
