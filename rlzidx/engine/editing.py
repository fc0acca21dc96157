"""Select, remove and rename samples, whatever holds them."""

from collections import Counter
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from itertools import pairwise

import numpy as np

from rlzidx.engine.base import Engine
from rlzidx.engine.selection import Selection
from rlzidx.engine.shards.folder import Shards
from rlzidx.engine.single import Single
from rlzidx.errors import QueryError, excerpt
from rlzidx.io.sample_lists import SampleList, lost_zeros, names_in
from rlzidx.runtime.arrays import Integers
from rlzidx.storage.samples import BREAKS

_NAMES_COMPARED = 10_000


def chosen_samples(
    samples: list[str], only: SampleList | None, exclude: SampleList | None
) -> Integers:
    """Their numbers, ascending."""
    numbers = {name: number for number, name in enumerate(samples)}
    is_chosen = np.full(len(samples), only is None)
    for given, is_wanted in (only, True), (exclude, False):
        if given is not None:
            is_chosen[_numbers_of(names_in(given, numbers), numbers)] = is_wanted
    if not is_chosen.any():
        raise QueryError("that would leave no sample")
    return np.flatnonzero(is_chosen)


def _numbers_of(names: Iterable[str], numbers: Mapping[str, int]) -> list[int]:
    names = list(names)
    if unknown := [name for name in names if name not in numbers]:
        close = get_close_matches(unknown[0], list(numbers)[:_NAMES_COMPARED])
        hint = lost_zeros(unknown, numbers) or (close and f"did you mean {', '.join(close)}?")
        more = f", nor like {len(unknown) - 1:,} more of those given" * (len(unknown) > 1)
        raise QueryError(f"no sample is named {unknown[0]!r:.200}{more}{f'; {hint}' * bool(hint)}")
    return [numbers[name] for name in names]


def selected(engine: Engine, chosen: Integers) -> Engine:
    """Nothing is built."""
    if len(chosen) == engine.sample_count:
        return engine
    if isinstance(engine, Shards):
        firsts = engine.catalog.first_samples
        edges = pairwise(np.searchsorted(chosen, firsts).tolist())
        parts = zip(engine.shards, firsts, edges, strict=False)
        return engine.with_shards(
            [
                own.selected(chosen[low:high] - first)
                for own, first, (low, high) in parts
                if low < high
            ]
        )
    if isinstance(engine, Selection):
        return Selection(engine.whole, engine.chosen[chosen])
    assert isinstance(engine, Single)
    return Selection(engine, chosen)


def as_single(engine: Engine, threads: int | None = None, progress: bool = False) -> Single:
    from rlzidx.engine.merging import check_editable, merged

    if isinstance(engine, Single):
        return engine
    check_editable(engine)
    return in_place_of(engine, merged([engine], threads, progress))


def in_place_of(old: Engine, new: Single) -> Single:
    new.guarded = old.guarded
    return new


def removed(engine: Engine, samples: list[str], threads: int | None, progress: bool) -> Engine:
    """A folder's shards are rebuilt one by one, as it is saved."""
    rest = selected(engine, chosen_samples(engine.catalog.samples, None, samples))
    return rest if isinstance(rest, Shards) else as_single(rest, threads, progress)


def renamed(engine: Engine, mapping: Mapping[str, str]) -> Engine:
    from rlzidx.engine.merging import with_samples

    old = engine.catalog.samples
    _numbers_of(mapping, {name: number for number, name in enumerate(old)})
    for name in mapping.values():
        if not isinstance(name, str):
            raise TypeError(f"a sample's name is a str, not {name!r:.60}")
        if not name.strip() or name.translate(BREAKS) != name:
            raise QueryError(f"{excerpt(name)} is empty or holds a tab or a line break")
    new = [mapping.get(name, name) for name in old]
    if len(set(new)) < len(new):
        raise QueryError(f"two samples would be named {Counter(new).most_common(1)[0][0]!r}")
    if not isinstance(engine, Shards):
        return in_place_of(engine, with_samples(as_single(engine), new))
    shards = []
    for shard, edges in zip(engine.shards, pairwise(engine.catalog.first_samples), strict=True):
        own = new[slice(*edges)]
        shards.append(
            shard if own == shard.samples else shard._replace(samples=own, is_changed=True)
        )
    return engine.with_shards(shards)
