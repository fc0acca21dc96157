"""A build's memory: refuse in time what cannot fit, and give back what is no longer used."""

import ctypes

from rlzidx.reference.encode import letters_sorted_at_once
from rlzidx.runtime.resources import require_memory

_BYTES_PER_LETTER = 2  # the packed text, the FM-index twice over while it is merged, the samples
_BYTES_PER_SORTED = 14  # a piece's codes, their order and their ranks
_BYTES_PER_PHRASE = 16


def check_room_to_index(bases: int, phrases: int, held: int = 0) -> None:
    """Raise MemoryLimitError unless there is room. `held` bytes will be given back first."""
    sorting = _BYTES_PER_SORTED * letters_sorted_at_once(2 * bases)
    require_memory(
        _BYTES_PER_LETTER * bases + max(sorting, _BYTES_PER_PHRASE * phrases) - held,
        f"indexing a dictionary of {bases:,} bases",
        "index fewer or more similar sequences at a time, such as one chromosome",
    )


def return_free_memory() -> None:
    """Glibc keeps freed blocks for reuse, and the next stage's larger ones would come on top."""
    if (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)) is not None:
        trim(0)
