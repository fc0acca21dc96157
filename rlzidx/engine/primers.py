"""From what a caller gives as primers to checked sets of oligos, each with its letters."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from rlzidx.engine.base import Engine
from rlzidx.errors import QueryError
from rlzidx.io.oligos import iupac_letters
from rlzidx.io.primer_bed import with_letters
from rlzidx.io.primer_sets import PrimerSet, set_of_letters
from rlzidx.search._patterns import as_text


def primer_sets(engine: Engine, assays: Iterable[Any]) -> list[PrimerSet]:
    sets = []
    for assay in [assays] if isinstance(assays, PrimerSet) else assays:
        if isinstance(assay, PrimerSet):
            roles = ([with_letters(one, engine.primer_letters) for one in own] for own in assay[1:])
            sets.append(PrimerSet(assay.name, *roles))
        elif isinstance(assay, tuple | list) and len(assay) in (3, 4):
            sets.append(typed_set(*assay))
        else:
            raise TypeError("an assay is from read_assays, or is (name, forward, reverse[, probe])")
    if not sets:
        raise QueryError("no assays were given")
    return sets


def typed_set(name: str, forward: object, reverse: object, probe: object = None) -> PrimerSet:
    primers = _letters_of(forward, "forward primer"), _letters_of(reverse, "reverse primer")
    return set_of_letters(
        str(name), *primers, None if probe is None else _letters_of(probe, "probe")
    )


def _letters_of(oligo: object, role: str) -> str:
    """Of a primer or probe, which may be written as vendors do."""
    text = oligo if isinstance(oligo, str) else as_text(oligo)
    try:
        return iupac_letters(text if isinstance(text, str) else text.decode(errors="replace"))
    except ValueError as fault:
        raise QueryError(f"the {role} {fault}") from None


@contextmanager
def naming_assay(primers: PrimerSet) -> Iterator[None]:
    try:
        yield
    except QueryError as error:
        raise QueryError(f"{primers.name}: {error}") from None
