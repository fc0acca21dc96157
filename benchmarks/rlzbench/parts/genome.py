"""Building haplotypes of a human-like genome with every core, checked against their FASTA."""

from pathlib import Path

import numpy as np

import rlzidx

from ..data.fasta import read_fasta, reverse_complement
from ..data.genome import Genome
from ..data.patterns import Batch, substitute
from ..data.scan import scan
from ..errors import check_equal
from ..files import kept
from ..release import CURRENT
from ..results import Entry
from ..suite import Suite, log

LENGTHS = (32, 150)
DRAWN_PER_LENGTH = 100
REGIONS_PER_SEQUENCE = 20
MAX_REGION = 100_000


def measure(suite: Suite) -> None:
    genome, path = suite.mode.genome, suite.scratch / "genome.rlz"
    log(f"  {genome.name}")
    files = genome.files(kept(suite.work / "collections" / genome.name, genome.write))
    done = CURRENT.build(files, path, threads=None)
    log(f"    built in {done.wall_seconds:.0f} s and {done.peak_bytes / 1e6:.0f} MB; checking")
    with rlzidx.load(path) as index:
        entry = {**done.cost(), "stats": index.stats(), **_check(index, genome, files)}
    suite.results.put("genome", genome.name, entry=entry | {"bytes": path.stat().st_size})


def _check(index: rlzidx.Index, genome: Genome, files: list[Path]) -> Entry:
    """Compare regions, and every hit on both strands, one sequence at a time."""
    rng, planted = np.random.default_rng(0), genome.planted
    drawn = [_draw(files, length, rng) for length in LENGTHS for _ in range(DRAWN_PER_LENGTH)]
    patterns = [*planted, *drawn, *(substitute(pattern, rng) for pattern in drawn[::4])]
    hits, counts = index.locate_many(patterns), index.count_many(patterns).tolist()
    check_equal(counts[: len(planted)], list(planted.values()), "counts of the planted patterns")
    located = np.bincount(hits.query, minlength=len(patterns)).tolist()
    check_equal(located, counts, "hits located against counted")
    sequences = index.sequences
    check_equal(len(sequences), len(files) * len(genome.chromosome_lengths), "sequences")
    records = (record for path in files for record in read_fasta(path))
    for number, (name, letters) in enumerate(records):
        what = f"{name} of {sequences[number].sample}"
        check_equal(sequences[number].length, len(letters), f"length of {what}")
        for start, end in _regions(len(letters), rng):
            found = index.extract(number, start, end).encode()
            check_equal(found, letters[start:end], f"{start} to {end} in {what}")
        _check_hits(hits[hits.sequence == number], patterns, letters.upper(), what)
    return {"checked_hits": len(hits), "checked_patterns": len(patterns)}


def _check_hits(hits: rlzidx.Hits, patterns: Batch, text: bytes, what: str) -> None:
    expected = iter(scan([*patterns, *map(reverse_complement, patterns)], text))
    for strand in (1, -1):
        for query, pattern in enumerate(patterns):
            starts = hits.start[(hits.query == query) & (hits.strand == strand)].tolist()
            check_equal(starts, next(expected), f"hits of {pattern.decode()} in {what}")


def _regions(length: int, rng: np.random.Generator) -> list[tuple[int, int]]:
    """Both ends of a sequence, and random regions."""
    starts = rng.integers(length, size=REGIONS_PER_SEQUENCE)
    ends = np.minimum(length, starts + rng.integers(1, MAX_REGION, REGIONS_PER_SEQUENCE))
    edge = min(length, MAX_REGION)
    return [(0, edge), (length - edge, length), *zip(starts.tolist(), ends.tolist(), strict=True)]


def _draw(files: list[Path], length: int, rng: np.random.Generator) -> bytes:
    """Letters from a random place in the files, which are too large to read whole."""
    path = files[rng.integers(len(files))]
    with path.open("rb") as handle:
        while True:
            handle.seek(int(rng.integers(path.stat().st_size)))
            window = handle.read(2 * length).replace(b"\n", b"")[:length].upper()
            if len(window) == length and not window.translate(None, b"ACGT"):
                return window
