"""Searches with no index, which read the plain FASTA file."""

from collections.abc import Sequence
from pathlib import Path
from time import perf_counter

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..data.collection import Collection
from ..data.fasta import read_fasta, reverse_complement
from ..process import Run, run
from .base import Answer, Peer, write_queries

FASTA = "genomes.fa"


class Scan(Peer):
    has_index = False

    def build(self, collection: Collection, folder: Path) -> Run:
        (folder / FASTA).hardlink_to(collection.joined_fasta)
        return Run(0.0, 0.0, 0)


class Seqkit(Scan):
    """`seqkit locate`, timed as a whole command.

    With mismatches it first indexes each sequence, once per run, so its time per pattern falls as
    the batch grows.
    """

    name = "seqkit"
    programs = ("seqkit",)
    operations = ("locate", "align")
    runs_once = True
    max_collection_bases = 200_000_000
    max_batch_patterns = 5

    def search(self, folder: Path, operation: str, patterns: Sequence[bytes], work: Path) -> Answer:
        return self._locate(folder, ["-P"], patterns, work)

    def align(self, folder: Path, patterns: Sequence[bytes], mismatches: int, work: Path) -> Answer:
        return self._locate(folder, ["-m", str(mismatches)], patterns, work)

    def _locate(
        self, folder: Path, options: list[str], patterns: Sequence[bytes], work: Path
    ) -> Answer:
        command = ["seqkit", "locate", "-j", "1", "--bed", *options]
        done = run([*command, "-f", write_queries(patterns, work), folder / FASTA], work)
        return Answer(done.wall_seconds, done.output.count("\n"))


class Naive(Scan):
    """Needs nothing installed, so that answers are checked even where no peer is found."""

    name = "naive"
    operations = ("count", "locate", "align")
    max_collection_bases = 1_000_000

    def search(self, folder: Path, operation: str, patterns: Sequence[bytes], work: Path) -> Answer:
        sequences = [sequence for _, sequence in read_fasta(folder / FASTA)]
        start = perf_counter()
        hits = sum(len(find_all(pattern, text)) for pattern in patterns for text in sequences)
        return Answer(perf_counter() - start, hits)

    def align(self, folder: Path, patterns: Sequence[bytes], mismatches: int, work: Path) -> Answer:
        start, hits, length = perf_counter(), 0, len(patterns[0])
        for _, sequence in read_fasta(folder / FASTA):
            if len(sequence) >= length:
                windows = sliding_window_view(np.frombuffer(sequence, np.uint8), length)
                for pattern in (*patterns, *map(reverse_complement, patterns)):
                    distances = (windows != np.frombuffer(pattern, np.uint8)).sum(axis=1)
                    hits += int((distances <= mismatches).sum())
        return Answer(perf_counter() - start, hits)


def find_all(pattern: bytes, text: bytes) -> list[int]:
    starts = [text.find(pattern)]
    while starts[-1] >= 0:
        starts.append(text.find(pattern, starts[-1] + 1))
    return starts[:-1]
