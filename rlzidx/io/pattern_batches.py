"""Named patterns in batches, which spare each pattern a trip through Python."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from rlzidx.io._tidy import first_with_other
from rlzidx.io.letters import NUCLEOTIDES
from rlzidx.io.oligos import Notation
from rlzidx.storage.texts import Texts, decode, encode

_IUPAC = (NUCLEOTIDES + NUCLEOTIDES.lower()).encode()


class Batch(NamedTuple):
    """Patterns, and the name of each."""

    names: Texts
    patterns: list[bytes]


def in_notation(batch: Batch, notation: Notation) -> Batch:
    """Read each pattern that is more than IUPAC letters as an oligo."""
    if first_with_other(batch.patterns, _IUPAC) is None:
        return batch
    read = [
        encode(notation.read(decode(text))) if text.translate(None, _IUPAC) else text
        for text in batch.patterns
    ]
    return Batch(batch.names, read)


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
