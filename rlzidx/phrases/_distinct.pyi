from rlzidx.runtime.arrays import Numbers, Words

MARKER_COUNT: int

def encode_forward(rows: Numbers, lengths: Numbers, sources: Numbers, fm_rows: int) -> Words: ...
def encode_reverse(
    reverse_rows: Numbers, by_ending: Numbers, first_images: Numbers, fm_rows: int
) -> Words: ...
