from rlzidx.runtime.arrays import Numbers, Words

def order_sources(starts: Numbers, lengths: Numbers, block_shift: int) -> Numbers: ...
def encode_sources(
    starts: Numbers,
    ends: Numbers,
    uses: Numbers,
    links: Numbers,
    text_length: int,
    block_shift: int,
) -> Words: ...
def encode_edges(starts: Numbers, lengths: Numbers, text_length: int) -> Words: ...
