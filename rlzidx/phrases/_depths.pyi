from rlzidx.runtime.arrays import Integers, Numbers, Words

SHALLOW: Words

def encode_depths(
    starts: Numbers, ends: Numbers, uses: Numbers, text_length: int, block_rows: Numbers
) -> Words: ...
def list_again(
    row_addresses: Numbers,
    starts: Numbers,
    uses: Numbers,
    first_rows: Numbers,
    text_length: int,
    block_shift: int,
) -> tuple[Integers, Integers]: ...
