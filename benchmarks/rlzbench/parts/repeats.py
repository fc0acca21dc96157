"""Ordinary repeats and long queries, at one size and at ten times that. All data is generated."""

import warnings
from collections.abc import Callable
from functools import partial

import numpy as np

import rlzidx

from ..data.patterns import diverge
from ..data.repeats import draw_bases
from ..suite import Suite
from ..timing import seconds_per_item

Query = Callable[[], object]

_OLIGOS = "CAG" * 7, "CTG" * 7, "AGC" * 7


def measure(suite: Suite) -> None:
    size = suite.mode.repeat_letters
    for name, case in CASES.items():
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", rlzidx.RlzidxWarning)
            small, large = (_seconds(case(letters)) for letters in (size, 10 * size))
        suite.results.put("repeats", name, entry={"small": small, "large": large})


def _seconds(query: Query) -> float:
    return min(seconds_per_item(lambda _: query(), [[b""]]) for _ in range(2))


def _index_of(*texts: bytes) -> rlzidx.Index:
    return rlzidx.build_from_records([(f"s{n}", text) for n, text in enumerate(texts)])


def _random(size: int) -> bytes:
    return draw_bases(size, np.random.default_rng(size)).tobytes()


def _mems_of_a_run(unit: bytes, size: int) -> Query:
    flank, run = _random(1000), unit * (size // len(unit))
    index = _index_of(flank + run + flank[::-1], flank)
    return partial(index.mems, flank + run * 2 + flank[::-1], threads=1)


def _assay(size: int) -> Query:
    return partial(_index_of(b"CAG" * (size // 3)).assay, *_OLIGOS, threads=1)


def _missing(size: int) -> Query:
    index = _index_of(*[b"CAG" * (size // 3)] * 3)
    return lambda: list(index.iter_amplicons([("x", *_OLIGOS)], missing=True, threads=1))


def _screen_of_a_chromosome(size: int) -> Query:
    rng, genome = np.random.default_rng(0), _random(30 * size)
    index = _index_of(*(diverge(genome, 0.01, rng) for _ in range(5)))
    return partial(index.screen, genome, threads=1)


def _screen_of_a_run(size: int) -> Query:
    flank = _random(1000)
    gene = flank + b"CAG" * 100
    return partial(_index_of(flank + b"CAG" * (size // 3)).screen, gene, threads=1)


def _search_in_a_run(size: int, mismatches: int = 0, edits: int = 0) -> Query:
    index = _index_of(b"CAG" * (size // 3), b"A" * size)
    return partial(index.locate_many, ["CAG" * 10, "A" * 30], "both", mismatches, edits=edits)


CASES: dict[str, Callable[[int], Query]] = {
    "mems of a longer run of N": partial(_mems_of_a_run, b"N"),
    "mems of a longer run of A": partial(_mems_of_a_run, b"A"),
    "mems of a longer run of CAG": partial(_mems_of_a_run, b"CAG"),
    "assay with a probe, in CAG": _assay,
    "pcr --missing, in CAG": _missing,
    "screen of a chromosome": _screen_of_a_chromosome,
    "screen of a gene that ends in CAG": _screen_of_a_run,
    "locate in a run": _search_in_a_run,
    "locate in a run, 2 mismatches": partial(_search_in_a_run, mismatches=2),
    "locate in a run, 2 edits": partial(_search_in_a_run, edits=2),
}
