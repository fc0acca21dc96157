"""Maximal matches of 150-base reads with 1 % errors beside `ropebwt3 mem`, and of long queries."""

from functools import partial

import numpy as np

import rlzidx

from ..data.collection import Collection
from ..data.fasta import reverse_complement
from ..data.patterns import diverge, draw_batches
from ..errors import check_equal
from ..peers.base import run_less_startup
from ..peers.ropebwt3 import Ropebwt3
from ..process import Command
from ..release import CURRENT
from ..results import Entry
from ..rounds import alternate, compare
from ..suite import Suite
from ..timing import seconds_per_item

LENGTH, ERRORS = 150, 0.01


def measure(suite: Suite, collection: Collection) -> None:
    """The comparison is of the two commands' times per read, less start-up. One thread."""
    path, rng = suite.index_path(collection), np.random.default_rng(LENGTH)
    (reads,) = draw_batches(collection.text, "present", LENGTH, suite.mode.reads // 10, 1, "mems")
    reads = [
        diverge(read if n % 2 else reverse_complement(read), ERRORS, rng, 0)
        for n, read in enumerate(reads)
    ]
    longest = int(collection.lengths.argmax())
    contig = diverge(collection.bases_at(longest, 0, collection.lengths[longest]), ERRORS / 10, rng)
    with rlzidx.load(path) as index:
        find = partial(index.mems, threads=1)
        lengths = len(contig) // 100, len(contig) // 10, len(contig)
        entry: Entry = {
            "read_seconds": seconds_per_item(find, [reads]),
            "letter_seconds": {str(n): seconds_per_item(find, [[contig[:n]]]) / n for n in lengths},
        }
    for folder in suite.peer_folders(collection, lambda peer: isinstance(peer, Ropebwt3)).values():
        commands: tuple[Command, Command] = (
            ["ropebwt3", "mem", "-t1", "-l19", folder / "index.fmd"],
            CURRENT.command("mems", path, "-t", 1, "-f"),
        )
        rounds = alternate(
            suite.mode.rounds,
            *(partial(run_less_startup, command, reads, suite.scratch) for command in commands),
        )
        check_equal(
            _rows(rounds[0][1][0], 1)[1:], _rows(rounds[0][0][0], 0), "matches, against ropebwt3's"
        )
        entry["ropebwt3"] = compare(
            [(theirs[1] / len(reads), max(ours[1], 1e-6) / len(reads)) for theirs, ours in rounds]
        )
    suite.results.put("mems", collection.name, entry=entry)


def _rows(output: str, first: int) -> list[list[str]]:
    """With starts counted from 0."""
    rows = [line.split("\t") for line in output.splitlines()]
    return [
        [query, str(int(start) - first) if start.isdigit() else start, *rest]
        for query, start, *rest in rows
    ]
