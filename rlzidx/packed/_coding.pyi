from collections.abc import Mapping

from rlzidx.arrays import Codes, Integers
from rlzidx.packed._paths import Paths

STREAMS: tuple[str, ...]

def encode_paths(paths: Paths) -> tuple[dict[str, Integers], Codes, int]: ...
def decode_paths(
    numbers: Mapping[str, Integers],
    literals: Codes,
    use_count: int,
    lengths: Integers,
    text_length: int,
) -> Paths | None: ...
