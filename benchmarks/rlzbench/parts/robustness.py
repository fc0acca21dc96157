"""How far the file's size depends on input order, on strand, and on a poor first sample."""

import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import rlzidx

from ..data.collection import Collection
from ..data.fasta import Record, read_fasta, reverse_complement, write_fasta
from ..data.patterns import Batch, draw_batches
from ..errors import Unavailable, check_equal
from ..suite import Suite

AS_GIVEN = "as given"
MAX_BASES = 200_000_000
PIECES = 100

Sample = list[Record]


def measure(suite: Suite, collection: Collection) -> None:
    if collection.bases > MAX_BASES:
        raise Unavailable(f"skipped: too slow above {MAX_BASES / 1e6:g} Mbp")
    samples = [list(read_fasta(path)) for path in collection.files]
    if len(samples) == 1:
        samples = [[record] for record in samples[0]]
    (patterns,) = draw_batches(collection.text, "present", 32, 100, 1, "robustness")
    sizes, hits = {}, {}
    for name, extra, others in _variants(samples):
        with tempfile.TemporaryDirectory(dir=suite.scratch) as folder:
            sizes[name], hits[name] = _build(extra, others, patterns, Path(folder))
        check_equal(hits[name], hits[AS_GIVEN], f"hits with {name}")
    suite.results.put("robustness", collection.name, entry=sizes)


def _variants(samples: list[Sample]) -> Iterator[tuple[str, Sample, list[Sample]]]:
    """Each variant's name, a poor copy of the first sample to put in front, and the samples."""
    rng = np.random.default_rng(0)

    def either_strand(sequence: bytes) -> bytes:
        return reverse_complement(sequence) if rng.random() < 0.5 else sequence

    yield AS_GIVEN, [], samples
    yield "reversed order", [], samples[::-1]
    yield "shuffled order", [], [samples[i] for i in rng.permutation(len(samples))]
    yield "random strands", [], [[(h, either_strand(s)) for h, s in sample] for sample in samples]

    genome = b"".join(sequence for _, sequence in samples[0])
    step = max(1, len(genome) // PIECES)
    pieces = [genome[start : start + step] for start in range(0, len(genome), step)]
    yield "fragment first", [("fragment", b"".join(pieces[: PIECES // 20]))], samples
    draft = [(f"draft{i}", either_strand(pieces[i])) for i in rng.permutation(len(pieces))]
    yield "draft first", draft, samples
    masked = (b"N" * len(piece) if i % 10 else piece for i, piece in enumerate(pieces))
    yield "90% N first", [("masked", b"".join(masked))], samples


def _build(extra: Sample, samples: list[Sample], patterns: Batch, folder: Path) -> tuple[int, int]:
    """The file's size, and the number of hits outside the extra sample."""
    inputs = [extra, *samples] if extra else samples
    paths = [write_fasta(folder / f"{i}.fa", sample) for i, sample in enumerate(inputs)]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", rlzidx.RlzidxWarning)
        index = rlzidx.build(paths)
    index.save(folder / "index.rlz")
    hits = index.locate_many(patterns, sort=False)
    return (folder / "index.rlz").stat().st_size, int((hits.sequence >= len(extra)).sum())
