from collections.abc import Callable, Iterable

from rlzidx.io.index_file import Array

def write_rows(
    write: Callable[[bytes], object], columns: Iterable[tuple[Array, list[bytes] | None]]
) -> None: ...
def wrap_lines(letters: bytes, width: int, column: int = 0) -> bytes: ...
