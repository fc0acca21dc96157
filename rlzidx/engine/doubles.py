"""Notice samples that are added though they are already there, by name or by content."""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np
import xxhash

from rlzidx.engine.base import Engine
from rlzidx.errors import counted, give_warning
from rlzidx.runtime.arrays import Array

_MIXER = np.uint64(0x9E3779B97F4A7C15)


def warn_of_namesakes(names: list[str]) -> None:
    """Among the inputs of one build."""
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        give_warning(
            f"{counted(len(repeated), 'sample')} in more than one input, such as {repeated[0]!r}, "
            f"which is there again as {repeated[0] + '~2'!r}; `exclude` leaves samples out"
        )


def warn_of_doubles(old: Engine, new: Engine) -> None:
    taken, names = set(old.catalog.samples), new.catalog.samples
    by_name = {
        number: earlier
        for number, name in enumerate(names)
        for earlier in _shorter_names(name)
        if earlier in taken
    }
    if by_name:
        _warn_by_name(len(by_name), next(iter(by_name.values())))
    if pairs := list(_equal_samples(old, new, list(by_name))):
        give_warning(
            f"{counted(len(pairs), 'sample')} already in the index by content: "
            f"{names[pairs[0][1]]!r} has the same letters as {old.catalog.samples[pairs[0][0]]!r}"
        )


def warn_of_repeated_sequences(engine: Engine, first_new: int) -> None:
    """Where headers name the samples, what is appended again joins its old sample."""
    samples = engine.sample_numbers
    shared = np.intersect1d(samples[:first_new], samples[first_new:])
    numbers = np.flatnonzero(np.isin(samples, shared))
    keys = list(zip(samples[numbers].tolist(), engine.catalog.header_texts(numbers), strict=True))
    cut = np.searchsorted(numbers, first_new)
    if doubled := sorted({sample for sample, _ in {*keys[:cut]} & {*keys[cut:]}}):
        _warn_by_name(len(doubled), engine.catalog.sample_name(doubled[0]))


def _warn_by_name(count: int, example: str) -> None:
    give_warning(
        f"{counted(count, 'sample')} already in the index by name, such as {example!r}, and now "
        "there twice; `skip_existing=True` or `replace=True` avoids that"
    )


def _shorter_names(name: str) -> Iterator[str]:
    """What it may have been called before it was told apart from another."""
    parts = re.sub(r"~\d+$", "", name).split("/")
    yield from ("/".join(parts[first:]) for first in range(len(parts)))
    yield name


def _equal_samples(old: Engine, new: Engine, known: list[int]) -> Iterator[tuple[int, int]]:
    """Pairs of an old and a new one. Only those whose sequences have equal lengths are read."""
    old_keys, new_keys = _keys_of_lengths(old), _keys_of_lengths(new)
    suspects = np.setdiff1d(np.flatnonzero(np.isin(new_keys, old_keys)), known)
    rivals = np.flatnonzero(np.isin(old_keys, new_keys[suspects]))
    earlier = {digest: sample for sample, digest in reversed(_digests(old, rivals))}
    return ((earlier[own], sample) for sample, own in _digests(new, suspects) if own in earlier)


def _keys_of_lengths(engine: Engine) -> Array:
    mixed = (engine.lengths.astype(np.uint64) + np.uint64(1)) * _MIXER
    keys = np.zeros(engine.sample_count, np.uint64)
    np.add.at(keys, engine.sample_numbers, (mixed ^ mixed >> np.uint64(29)) * _MIXER)
    return keys


def _digests(engine: Engine, samples: Array) -> list[tuple[int, int]]:
    """Whatever the order of a sample's sequences."""
    sums = dict.fromkeys(samples.tolist(), 0)
    for number in np.flatnonzero(np.isin(engine.sample_numbers, samples)).tolist():
        letters = engine.whole_letters(number, number + 1)
        sums[engine.sample_numbers.item(number)] += xxhash.xxh3_128_intdigest(letters)
    return list(sums.items())
