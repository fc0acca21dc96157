from rlzidx.runtime.arrays import Integers, Words

def encode_steps(
    starts: Integers, values: Integers, largest_key: int, zone_count: int
) -> Words: ...
