"""Tell the user when names or samples have not come out as they might expect."""

import warnings
from collections.abc import Sequence

from rlzidx.errors import RlzidxWarning
from rlzidx.io import labels, samples
from rlzidx.io.samples import Grouping, Source


def warn_of_awkward_names(
    names: Sequence[str],
    sources: Sequence[Source],
    mode: str | None,
    grouping: Grouping,
    forms: Sequence[int],
    first_new: int,
) -> None:
    """Warn once of each kind of trouble among the sequences from `first_new` on."""

    def report(numbers: list[int], trouble: str) -> None:
        numbers = [number for number in numbers if number >= first_new]
        if numbers:
            first = numbers[0]
            sample = grouping.samples[grouping.numbers[first]]
            label = labels.spell(forms[first], names[first], sample, first)
            subject = "1 record has" if len(numbers) == 1 else f"{len(numbers):,} records have"
            which = "it" if len(numbers) == 1 else "the first"
            _warn(f"{subject} {trouble}; {which} is kept as {label}")

    report([number for number, name in enumerate(names) if not name], "no name")
    report(_repeats(names, sources, mode, grouping), "a duplicate name")
    if mode == "pansn":
        strays = [number for number, name in enumerate(names) if not samples.is_pansn(name)]
        report(strays, "no PanSN name (sample#haplotype#contig), so a sample per record")


def warn_of_regrouping(
    old_names: Sequence[str],
    old_sources: Sequence[Source],
    sources: Sequence[Source],
    mode: str | None,
) -> None:
    """Warn if an append has turned the samples of a lone file into one."""
    if mode is None and len(old_sources) == 1 < len(sources) and old_sources[0].parts:
        stem = old_sources[0].parts[-1]
        if samples.group(old_names, old_sources, None).samples != [stem]:
            before = samples.default_mode(old_names)
            _warn(
                f"with several files each file is one sample, so the records already in the index "
                f"are now sample {stem!r}; append with --samples {before} (samples={before!r}) "
                "to keep their own samples"
            )


def _repeats(
    names: Sequence[str], sources: Sequence[Source], mode: str | None, grouping: Grouping
) -> list[int]:
    """Sequences named like an earlier one. Files may share names: every genome has a chr1."""
    by_file = samples.groups_by_file(sources, mode)
    scopes: list[int | None] = []
    for parts, count in sources:
        first = len(scopes)
        scopes += [grouping.numbers[first] if by_file and parts else None] * count
    earliest: dict[tuple[int | None, str], int] = {}
    return [
        number
        for number, key in enumerate(zip(scopes, names, strict=True))
        if names[number] and earliest.setdefault(key, number) != number
    ]


def _warn(message: str) -> None:
    warnings.warn(message, RlzidxWarning, stacklevel=2)
