"""One new index from the samples of others.

Their letters are spelled out and learned afresh, as a build would learn them. But a large index
that stays nearly whole gives its phrases as they are, and only its dictionary is learned.
"""

from collections.abc import Iterator
from itertools import chain, groupby, pairwise

import numpy as np

from rlzidx.construction import jobs
from rlzidx.construction.reusing import Sequences
from rlzidx.engine.base import Engine
from rlzidx.engine.single import Single
from rlzidx.errors import IndexFileError
from rlzidx.runtime.resources import thread_count
from rlzidx.storage.catalog import Catalog, joining
from rlzidx.storage.catalog.grouping import Grouping
from rlzidx.storage.catalog.joining import Rule
from rlzidx.storage.catalog.lookup import LOOKUP_SECTIONS
from rlzidx.storage.index_file import Sections
from rlzidx.storage.section_names import unknown_sections
from rlzidx.storage.texts import Texts

_LETTERS_AT_ONCE = 1 << 20
_WORTH_REUSING, _NEARLY_WHOLE = 1 << 26, 0.9  # letters, and a share of them


def check_editable(engine: Engine) -> None:
    if engine.unknown_sections:
        raise IndexFileError(
            f"{engine.name} has sections that this rlzidx does not know, and so cannot bring up "
            f"to date ({', '.join(engine.unknown_sections)}); install a newer rlzidx"
        )


def merged(engines: list[Engine], threads: int | None, progress: bool = False) -> Single:
    catalogs = [engine.catalog for engine in engines]
    names = joined_names(catalogs, Rule.shared_by(map(Rule.of, catalogs)))
    return Single(names | jobs.from_parts(_parts_of(engines), thread_count(threads), progress))


def _parts_of(engines: list[Engine]) -> list[jobs.Part]:
    parts: list[jobs.Part] = []
    pairs = ((engine, _reused(engine)) for engine in engines)
    for is_spelled, run in groupby(pairs, lambda pair: pair[1] is None):
        if is_spelled:  # Together, so that small ones give the very dictionary of a build.
            parts.append(chain.from_iterable([letters_of(engine) for engine, _ in run]))
        else:
            parts += (sequences for _, sequences in run if sequences is not None)
    return parts


def _reused(engine: Engine) -> Sequences | None:
    if (held := engine.in_one_index()) is None:
        return None
    whole, kept = held
    if engine.lengths.sum() < max(_WORTH_REUSING, _NEARLY_WHOLE * whole.lengths.sum()):
        return None
    if "dictionary.deferred" in whole.sections:  # It has yet to learn from some samples.
        return None
    return Sequences(whole.content, whole.lengths, kept)


def extended(old: Single, new: Engine, names: Sections, threads: int, progress: bool) -> Single:
    """As an append does it: the old dictionary stays while it serves."""
    return Single(names | jobs.from_parts([letters_of(new)], threads, progress, old.store(threads)))


def joined_names(catalogs: list[Catalog], rule: Rule, joins_namesakes: bool = False) -> Sections:
    grouping = joining.grouping_of(catalogs, joins_namesakes)
    return joining.joined(map(joining.whole, catalogs), grouping, rule)


def regrouped(engine: Single, grouping: Grouping, rule: Rule) -> Single:
    """Only the catalog is made anew."""
    names = joining.joined([joining.whole(engine.catalog)], grouping, rule)
    if engine.is_packed:
        names = {name: words for name, words in names.items() if name not in LOOKUP_SECTIONS}
    rest = {name: own for name, own in engine.sections.items() if not name.startswith("names.")}
    return Single(rest | unknown_sections(engine.sections) | names)


def with_samples(engine: Single, samples: list[str]) -> Single:
    if samples == engine.catalog.samples:
        return engine
    grouping = Grouping(Texts(samples), engine.sample_numbers)
    return regrouped(engine, grouping, Rule.of(engine.catalog))


def letters_of(engine: Engine) -> Iterator[bytes]:
    """Of each sequence in turn."""
    ends = np.append(0, np.cumsum(engine.lengths + 1))
    cuts = np.flatnonzero(np.diff(ends // _LETTERS_AT_ONCE, prepend=-1))
    for first, last in pairwise(np.union1d(cuts, [len(engine.lengths)]).tolist()):
        letters, start = engine.whole_letters(first, last), 0
        for length in engine.lengths[first:last].tolist():
            yield letters[start : (start := start + length)]
