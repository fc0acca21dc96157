"""`rlzidx count` on a FASTQ file, against the library's batch call on the same reads.

Both search both strands with one thread. Start-up is the time of the command on one read.
"""

from pathlib import Path

import numpy as np

import rlzidx

from ..data.collection import Collection
from ..data.fasta import reverse_complement
from ..data.patterns import Batch, draw_batches, substitute
from ..errors import check_equal
from ..process import run
from ..release import CURRENT
from ..rounds import alternate, compare
from ..suite import Suite
from ..timing import seconds_per_item

LENGTH = 150
SHARE_WITH_ERROR = 0.25


def measure(suite: Suite, collection: Collection) -> None:
    """The ratio is of the command's time, less start-up, to the library's."""
    path, table = suite.index_path(collection), suite.scratch / "counts.tsv"
    reads, startups = _draw_reads(collection, suite.mode.reads), []
    one = _write_fastq(suite.scratch / "read.fq", reads[:1])
    every = _write_fastq(suite.scratch / "reads.fq", reads)

    def count(fastq: Path) -> float:
        command = CURRENT.command("count", path, "-t", 1, "-f", fastq, "-o", table)
        return run(command, suite.scratch).wall_seconds

    def command() -> float:
        startups.append(count(one))
        return max(0.0, count(every) - startups[-1])

    def library() -> float:
        seconds = seconds_per_item(lambda batch: index.count_many(batch, threads=1), [reads])
        return seconds * len(reads)

    with rlzidx.load(path) as index:
        expected = index.count_many(reads).tolist()
        pairs = alternate(suite.mode.rounds, command, library)
    counts = [int(row.split()[-1]) for row in table.read_text().splitlines()[1:]]
    check_equal(counts, expected, "the command's counts, against the library's")
    entry = compare(pairs) | {"patterns": len(reads), "startup_seconds": float(np.median(startups))}
    suite.results.put("reads", collection.name, entry=entry)


def _draw_reads(collection: Collection, count: int) -> Batch:
    rng = np.random.default_rng(LENGTH)
    (reads,) = draw_batches(collection.text, "present", LENGTH, count, 1, "reads")
    reads = [substitute(read, rng) if rng.random() < SHARE_WITH_ERROR else read for read in reads]
    return [reverse_complement(read) if rng.random() < 0.5 else read for read in reads]


def _write_fastq(path: Path, reads: Batch) -> Path:
    with path.open("wb") as out:
        for number, read in enumerate(reads):
            out.write(b"@read%d\n%s\n+\n%s\n" % (number, read, b"I" * len(read)))
    return path
