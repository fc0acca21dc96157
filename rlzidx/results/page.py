"""One page of HTML about some assays. It has no script, and needs no other file.

Only what the page will show is kept of each assay, so its size does not grow with the samples.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from html import escape
from math import floor, log10
from typing import NamedTuple

import numpy as np

from rlzidx.analyses.assays.outcome import FAILED, NO_DATA, STATUSES, TOLERATED, Outcome
from rlzidx.analyses.assays.variants import COLUMN, Rules
from rlzidx.io.metadata import Groups
from rlzidx.storage.catalog import Catalog

_MEANINGS = (
    "a product in which every oligo matches",
    "a product within the allowed differences",
    "the locus is there, and definite bases rule a product out",
    "no trace of the locus",
    "an oligo's place has ambiguous letters, or lies beyond the sequence's end",
)
_HOW_TO_READ = (
    "Read 5&prime; to 3&prime;, with a primer's 3&prime; end underlined. A dot is a match, a "
    "shaded letter a substitution, - a deleted base, a bar an insertion, n an ambiguous letter, "
    "and ? lies beyond the sequence's end."
)
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_VARIANTS_SHOWN = 8
_SAMPLES_SHOWN = 25
_GROUPS_SHOWN = 200
_SEQUENCES_TRIED = 50  # as the one along which a scheme with no coordinates is drawn
_LONGEST_NAME = 200
_TRACK_PIXELS = 50

Span = tuple[str, int, int]


class _Tile(NamedTuple):
    name: str
    counts: list[int]
    by_group: list[list[int]]
    declared: Span | None  # by a primer.bed
    found: dict[int, tuple[int, int]]  # in the first few sequences that have a product


class Page:
    def __init__(self, title: str, sample_count: int, rules: Rules, groups: Groups | None) -> None:
        self._groups = groups
        self._title, self._sample_count, self._rules = title, sample_count, rules
        self._labels: dict[int, str] = {}  # of the sequences in any tile's `found`
        self._tiles: list[_Tile] = []
        self._sections: list[str] = []

    def add(self, outcome: Outcome, catalog: Catalog, by_group: list[list[int]]) -> None:
        """`by_group` has the counts of each group, by status."""
        places = [oligo.place for oligo in outcome.oligos if oligo.place]
        declared = (
            (places[0][0], min(p[1] for p in places), max(p[2] for p in places)) if places else None
        )
        working = np.flatnonzero(outcome.status <= TOLERATED)[:_SEQUENCES_TRIED].tolist()
        found = {
            outcome.sequence.item(n): (outcome.start.item(n), outcome.end.item(n)) for n in working
        }
        self._sections.append("".join(self._section(len(self._tiles), outcome, catalog)))
        self._labels |= {n: catalog.label(n) for n in found if n not in self._labels}
        self._tiles.append(
            _Tile(
                outcome.name, outcome.counts().tolist(), by_group[:_GROUPS_SHOWN], declared, found
            )
        )

    def html(self) -> bytes:
        from importlib.resources import files  # Late, since it is slow and few want a page.

        rules, title = self._rules, _text(f"Assays on {self._title}")
        allowed = f"{rules.edits} edits" if rules.edits else f"{rules.mismatches} mismatches"
        legend = (
            f'<tr><td><span class="key {status}"></span>{status}<td class="quiet">{meaning}'
            for status, meaning in zip(STATUSES, _MEANINGS, strict=True)
        )
        parts = [
            '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">',
            f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>{title}</title><style>{(files(__package__) / 'page.css').read_text()}</style>",
            f"</head><body><h1>{title}</h1><p>{self._sample_count:,} samples.",
            f"Each oligo may have {allowed}, none in a primer's last {rules.three_prime} letters.",
            f"Products have at most {rules.max_length:,} bases.",
            "Melting temperature is not modelled.</p>",
            f"<table>{''.join(legend)}</table>",
            *self._tilings(),
            *self._overview(),
            *self._charts(),
            f"<h2>Oligos and their variants</h2><p class=quiet>{_HOW_TO_READ}</p>",
            *self._sections,
            "</body></html>\n",
        ]
        return "\n".join(parts).encode(errors="backslashreplace")

    def _overview(self) -> Iterator[str]:
        yield "<h2>Samples by status</h2>"
        yield "<p class=quiet>The last column is the share of those with data.</p>"
        links = (f'<a href="#a{n}">{_text(tile.name)}</a>' for n, tile in enumerate(self._tiles))
        yield from _bars("assay", links, [tile.counts for tile in self._tiles])

    def _charts(self) -> Iterator[str]:
        if self._groups is None:
            return
        title, names = _text(self._groups.title), self._groups.names
        yield f"<h2>By {title}</h2>"
        if len(names) > _GROUPS_SHOWN:
            yield f"<p class=remark>The first {_GROUPS_SHOWN} of {len(names):,} groups.</p>"
        for tile in self._tiles:
            yield f"<h3>{_text(tile.name)}</h3>"
            yield from _bars(title, map(_text, names), tile.by_group)

    def _tilings(self) -> Iterator[str]:
        """A drawing for each reference on which several of the assays lie."""
        counts = Counter(sequence for tile in self._tiles for sequence in tile.found)
        by_reference: dict[str, list[tuple[int, int, int]]] = {}
        for number, tile in enumerate(self._tiles):
            span = tile.declared
            if span is None and tile.found:
                sequence = max(tile.found, key=lambda own: (counts[own], -own))
                span = (self._labels[sequence], *tile.found[sequence])
            if span is not None:
                by_reference.setdefault(span[0], []).append((span[1], span[2], number))
        for reference, spans in by_reference.items():
            if len(spans) > 1:
                yield f"<h2>Along {_text(reference)}</h2>"
                yield from self._tiling(sorted(spans))

    def _tiling(self, spans: list[tuple[int, int, int]]) -> Iterator[str]:
        first, last = spans[0][0], max(end for _, end, _ in spans)
        ends: list[int] = []
        scale, tiles = 100 / max(last - first, 1), []
        for start, end, number in spans:
            track = next((n for n, taken in enumerate(ends) if taken <= start), len(ends))
            ends[track : track + 1] = [end]
            name, counts = self._tiles[number][:2]
            left, width = (start - first) * scale, (end - start) * scale
            place = f"left:{left:.3f}%;width:{width:.3f}%;top:{track * _TRACK_PIXELS}px"
            hint = _text(
                f"{name}, {start + 1:,} to {end:,}: works in {coverage(counts)} of those with data"
            )
            tiles.append(
                f'<a href="#a{number}" title="{hint}" style="{place}">{_shares(counts)}</a>'
            )
        step = 10 ** floor(log10(max(last - first, 10)))
        step = step if last - first > 4 * step else step // 2
        ticks = (
            at for at in range(-(-first // step) * step, last, step) if (at - first) * scale < 93
        )
        yield f'<div class=tiling style="height:{len(ends) * _TRACK_PIXELS}px">{"".join(tiles)}'
        yield (
            "".join(
                f'<small style="left:{(at - first) * scale:.3f}%">{at:,}</small>' for at in ticks
            )
            + "</div>"
        )

    def _section(self, number: int, outcome: Outcome, catalog: Catalog) -> Iterator[str]:
        yield f"<section id=a{number}><h3>{_text(outcome.name)}</h3>"
        yield from (f"<p class=remark>{escape(remark)}</p>" for remark in outcome.remarks)
        for place, oligo in enumerate(outcome.oligos):
            fixed = 0 if oligo.role == "probe" else min(self._rules.three_prime, len(oligo.letters))
            free, variants = len(oligo.letters) - fixed, outcome.variants_by_count(place)
            letters = f"{oligo.letters[:free]}<u>{oligo.letters[free:]}</u>"
            yield f"<table class=oligo><thead><tr><th>{_text(oligo.name)}<th class=number>samples"
            yield f"</thead><tr><td class=letters>5&prime; {letters} 3&prime;<td>"
            for text, _, count in variants[:_VARIANTS_SHOWN]:
                yield f"<tr><td class=letters>   {_aligned(text, oligo.letters)}"
                yield f"<td class=number>{count:,}"
            if rest := variants[_VARIANTS_SHOWN:]:
                yield f"<tr class=quiet><td>{len(rest):,} more"
                yield f"<td class=number>{sum(row[2] for row in rest):,}"
            yield "</table>"
        if len(failed := np.flatnonzero(outcome.status == FAILED)):
            names = catalog.sample_name_texts(failed[:_SAMPLES_SHOWN]).strings()
            more = len(failed) - len(names)
            rest_text = f" and {more:,} more, which --by-sample lists" if more else ""
            yield f"<p><small><b>Fails in</b> {', '.join(map(_text, names))}{rest_text}</small></p>"
        yield "</section>"


def coverage(counts: list[int]) -> str:
    """The share of the samples with data in which an assay works, never rounded up to all."""
    with_data, working = sum(counts) - counts[NO_DATA], sum(counts[: TOLERATED + 1])
    return (
        f"{min(100 * working / with_data, 100 if working == with_data else 99.9):.1f} %"
        if with_data
        else "none"
    )


def _bars(title: str, labels: Iterable[str], rows: list[list[int]]) -> Iterator[str]:
    """A chart, with a bar and the counts in each row. The title and the labels are HTML."""
    titles = "".join(f"<th class=number>{own}" for own in (*STATUSES, "works"))
    yield f"<table class=overview><thead><tr><th>{title}<th>{titles}</thead>"
    for label, counts in zip(labels, rows, strict=False):
        cells = (*(f"{count:,}" for count in counts), coverage(counts))
        yield f"<tr><td>{label}"
        yield (
            f"<td><div class=bar>{_shares(counts)}</div><td class=number>"
            + "<td class=number>".join(cells)
        )
    yield "</table>"


def _shares(counts: list[int]) -> str:
    return "".join(
        f'<span class={status} style="flex:{count}"></span>'
        for status, count in zip(STATUSES, counts, strict=True)
        if count
    )


def _aligned(variant: str, oligo: str) -> str:
    """A column for each of the oligo's letters. Insertions are spelled out after them."""
    columns, insertions = [], []
    for (inserted, letter), own in zip(COLUMN.findall(variant), oligo, strict=True):
        shown = "&middot;" if letter == own else escape(letter)
        if not letter.isupper():
            shown = f"<b>{shown}</b>" if letter in "acgt-" else f"<i>{shown}</i>"
        columns.append(f"<ins>{shown}</ins>" if inserted else shown)
        insertions += [f" +{_text(inserted[1:-1])}"] if inserted else []
    return "".join(columns + insertions)


def _text(name: str) -> str:
    shown = name if len(name) <= _LONGEST_NAME else f"{name[:_LONGEST_NAME]}..."
    return escape("".join(char if char.isprintable() else " " for char in shown))
