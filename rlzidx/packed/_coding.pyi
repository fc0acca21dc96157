from collections.abc import Mapping

from rlzidx.packed._paths import Paths
from rlzidx.runtime.arrays import Codes, Integers

STREAMS: tuple[str, ...]

def encode_paths(paths: Paths) -> tuple[dict[str, Integers], Codes, int]: ...
def decode_paths(
    numbers: Mapping[str, Integers],
    literals: Codes,
    use_count: int,
    lengths: Integers,
    text_length: int,
) -> Paths | None: ...
