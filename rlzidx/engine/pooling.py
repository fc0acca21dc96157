"""Notice a file that became one sample by default, though it holds many genomes.

Such a sample has whatever any of its genomes has, which hides those that lack it.
"""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from rlzidx.engine.base import Engine
from rlzidx.errors import give_warning
from rlzidx.runtime.arrays import Integers
from rlzidx.search.request import Request
from rlzidx.storage._names import are_pansn

_LIKE_LENGTH = 0.8  # as a share of a file's longest record
_FILES_TRIED = 8
_PROBES, _PROBE_LENGTH = 16, 16
_MOST_HITS = 100_000


def warn_of_pooled_genomes(engine: Engine, first_new: int = 0) -> None:
    """At most once, about a file that has sequences from number `first_new` on."""
    catalog = engine.catalog
    if catalog.mode or catalog.sample_regexp or len(provenances := catalog.provenances()) < 2:
        return
    ends = np.cumsum([provenance.record_count for provenance in provenances]).tolist()
    files = [
        range(end - provenance.record_count, end)
        for provenance, end in zip(provenances, ends, strict=True)
        if provenance.parts and provenance.record_count > 1 and end > first_new
    ]
    suspects = ((file, _advice(engine, file)) for file in _of_like_lengths(catalog.lengths, files))
    pansn = ((file, "pansn") for file in files[:_FILES_TRIED] if _has_pansn_samples(engine, file))
    for file, mode in [*islice(pansn, 1), *islice(suspects, _FILES_TRIED)]:
        if mode is not None:
            message = (
                f"each file is one sample, but {catalog.sample_of(file.start)!r} seems to hold "
                f"several genomes in its {len(file):,} records; `samples={mode!r}` tells them "
                "apart, and `samples='file'` keeps this without a word"
            )
            give_warning(message)
            return


def _has_pansn_samples(engine: Engine, file: range) -> bool:
    names = engine.catalog.name_texts(np.array([file[0], file[len(file) // 2], file[-1]]))
    return bool(are_pansn(names).all()) and len({tuple(name.split(b"#")[:2]) for name in names}) > 1


def _of_like_lengths(lengths: Integers, files: list[range]) -> Iterator[range]:
    """Those with most of their letters in records about as long as each other. Contigs are not."""
    for file in files:
        own = lengths[file.start : file.stop]
        long = own[own >= _LIKE_LENGTH * own.max()]
        if len(long) > 1 and 2 * long.sum() > own.sum() and long.max() >= _PROBE_LENGTH:
            yield file


def _advice(engine: Engine, file: range) -> str | None:
    """The mode to suggest, if a good part of the longest record is in the file's others too."""
    lengths = engine.catalog.lengths
    longest = file.start + int(lengths[file.start : file.stop].argmax())
    starts = np.linspace(0, lengths[longest] - _PROBE_LENGTH, _PROBES).astype(np.int64).tolist()
    probes = [engine.letters(longest, start, start + _PROBE_LENGTH) for start in starts]
    hits = engine.locate(
        probes, Request.checked()._replace(is_watched=True), 1, _MOST_HITS, sort=False
    )
    is_elsewhere = (
        (file.start <= hits.sequence) & (hits.sequence < file.stop) & (hits.sequence != longest)
    )
    return "record" if 2 * len(np.unique(hits.query[is_elsewhere])) >= _PROBES else None
