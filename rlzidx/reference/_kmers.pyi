from collections.abc import Mapping

from rlzidx.runtime.arrays import Words

def encode_kmers(sections: Mapping[str, Words]) -> Words: ...
