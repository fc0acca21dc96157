from rlzidx.runtime.arrays import Integers

def best_at_locus(
    sequences: Integers, starts: Integers, ends: Integers, ranking: Integers
) -> Integers: ...
