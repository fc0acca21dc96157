from collections.abc import Callable, Iterable

from rlzidx.runtime.arrays import Array
from rlzidx.storage.texts import Texts

def write_rows(
    write: Callable[[bytes], object],
    columns: Iterable[tuple[Array, Texts | None]],
    marks: Texts | None = None,
) -> None: ...
def wrap_lines(letters: bytes, width: int, column: int = 0) -> bytes: ...
def translated_backwards(letters: bytes, table: bytes) -> bytes: ...
def fasta_records(
    headers: Texts, letters: bytes, lengths: Array, width: int, last_first: bool
) -> bytes: ...
