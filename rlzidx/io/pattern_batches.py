"""Named patterns in batches, which spare each pattern a trip through Python."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from rlzidx.io.texts import Texts


class Batch(NamedTuple):
    """Patterns, and the name of each."""

    names: Texts
    patterns: list[bytes]


def rebatch(batches: Iterable[Batch], size: int, enough_letters: int) -> Iterator[Batch]:
    """The same patterns `size` at a time, or fewer where a batch has reached `enough_letters`."""
    full, letters = Batch(Texts(), []), 0
    for names, patterns in batches:
        done = 0
        while done < len(patterns):
            part = slice(done, done + size - len(full.patterns))
            full.names.extend(names[part])
            full.patterns.extend(patterns[part])
            letters += sum(map(len, patterns[part]))
            done = part.stop
            if len(full.patterns) == size or letters >= enough_letters:
                yield full
                full, letters = Batch(Texts(), []), 0
    if full.patterns:
        yield full
