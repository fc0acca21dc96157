"""Tell the user when names or samples have not come out as they might expect."""

import re
from collections.abc import Sequence

import numpy as np

from rlzidx.errors import give_warning
from rlzidx.runtime.arrays import Array
from rlzidx.storage._names import are_pansn
from rlzidx.storage.catalog import labels
from rlzidx.storage.catalog.grouping import Grouping, default_mode, group
from rlzidx.storage.catalog.reader import Catalog
from rlzidx.storage.samples import Provenance, samples_by_file
from rlzidx.storage.texts import Texts, decode, encode

_NAMES_TRIED = 50
_NAME_WITH_SPACE = re.compile(rb"[^\s/|]*[/|]\S* [^/|]{0,40}[/|]")  # hCoV-19/Hong Kong/...


def warn_of_awkward_names(
    names: Texts,
    new_headers: Texts,
    namesakes: Array,
    provenances: Sequence[Provenance],
    mode: str | None,
    grouping: Grouping,
    forms: Array,
) -> None:
    """Warn once of each kind of trouble among the last sequences, which have `new_headers`."""
    first_new = len(names) - len(new_headers)

    def report(is_affected: Array, trouble: str) -> None:
        if count := int(is_affected[first_new:].sum()):
            first = first_new + int(is_affected[first_new:].argmax())
            sample = decode(grouping.samples[grouping.numbers.item(first)])
            label = labels.spell(forms.item(first), decode(names[first]), sample, first)
            subject = "1 record has" if count == 1 else f"{count:,} records have"
            which = "it" if count == 1 else "the first"
            is_cut = _NAME_WITH_SPACE.match(new_headers[first - first_new])
            advice = "; a name ends at a space, unless `id_regexp` says otherwise" if is_cut else ""
            give_warning(f"{subject} {trouble}; {which} is kept as {label}{advice}")

    is_nameless = names.sizes() == 0
    report(is_nameless, "no name")
    report(_repeats(namesakes, provenances, mode) & ~is_nameless, "a duplicate name")
    if mode == "pansn":
        report(~are_pansn(names), "no PanSN name (sample#haplotype#contig), so a sample per record")


def warn_of_surprising_samples(
    names: Texts, provenances: Sequence[Provenance], mode: str | None, first_new: int
) -> None:
    """Warn where the default grouping is unlikely to be what was meant."""
    if mode is None and len(provenances) == 1:
        is_pansn = are_pansn(names)
        if is_pansn.any() and not is_pansn.all():
            other = decode(names[int(is_pansn.argmin())])
            give_warning(
                f"{other!r} is not a PanSN name (sample#haplotype#contig), as {is_pansn.sum():,} "
                f"of {len(names):,} are, so each record is its own sample; "
                "`samples='pansn'` groups those by sample#haplotype"
            )
    elif samples_by_file(provenances, mode):
        seen, end = set(), 0
        for provenance in provenances:
            end += provenance.record_count
            if len(provenance.parts) > 1 and provenance.parts in seen and end > first_new:
                give_warning(
                    f"several files in one folder are called {provenance.parts[-1]!r} but for "
                    "their suffixes; each is a sample, so a genome may be counted more than once"
                )
                return
            seen.add(provenance.parts)


def warn_of_regrouping(
    names: Texts,
    old_provenances: Sequence[Provenance],
    provenances: Sequence[Provenance],
    mode: str | None,
) -> None:
    """Warn if an append has turned the samples of a lone file into one."""
    if mode is None and len(old_provenances) == 1 < len(provenances) and old_provenances[0].parts:
        stem, old_names = old_provenances[0].parts[-1], names[: old_provenances[0].record_count]
        old_samples = group(old_names, old_provenances, None).samples
        if len(old_samples) != 1 or old_samples[0] != encode(stem):
            warn_of_regrouped(stem, default_mode(are_pansn(old_names)))


def warn_of_regrouped(stem: str, before: str) -> None:
    give_warning(
        f"with several files each file is one sample, so the records already in the index are now "
        f"sample {stem!r}; append with `samples={before!r}` to keep their own samples"
    )


def warn_of_forgotten_pattern(previous: Catalog) -> None:
    """For an append without `id_regexp`. A name that is no first word shows that there was one."""
    numbers = np.unique(np.linspace(0, len(previous) - 1, _NAMES_TRIED).astype(np.int64))
    for header, name in zip(
        previous.header_texts(numbers), previous.name_texts(numbers), strict=True
    ):
        if name != b"".join(header.split()[:1]):
            give_warning(
                f"the index has names from `id_regexp`, such as {decode(name)!r}, and without it "
                "the new sequences are named by their first words"
            )
            return


def _repeats(namesakes: Array, provenances: Sequence[Provenance], mode: str | None) -> Array:
    """Which sequences are named like an earlier one. Files may share names: each has a chr1."""
    repeats: Array = namesakes != np.arange(len(namesakes), dtype=namesakes.dtype)
    if not (samples_by_file(provenances, mode) and repeats.any()):
        return repeats
    # Each file is a scope of its own, and all records from memory share scope 0.
    scopes = [number if provenance.parts else 0 for number, provenance in enumerate(provenances, 1)]
    keys = np.repeat(scopes, [provenance.record_count for provenance in provenances])
    keys *= len(namesakes)
    keys += namesakes
    order = np.argsort(keys, kind="stable")
    keys.sort()
    repeats[order[0]] = False
    repeats[order[1:]] = keys[1:] == keys[:-1]
    return repeats
