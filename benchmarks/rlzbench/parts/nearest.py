"""The nearest genome to a draft: beside counting each of its k-mers by sample, and beside Mash."""

import sys
from collections import defaultdict
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

import rlzidx

from ..data.collection import Collection
from ..data.fasta import read_fasta
from ..errors import Unavailable
from ..process import Command, Run, run
from ..release import CURRENT
from ..rounds import alternate, compare
from ..suite import Suite
from .genes import require

K, COUNTED, QUERIES = 31, 20_000, 50
COUNTING = """
import sys, time, rlzidx
index, kmers = rlzidx.load(sys.argv[1]), open(sys.argv[2]).read().split()
start = time.perf_counter()
for first in range(0, len(kmers), 2000):
    index.count_by_sample(kmers[first : first + 2000], threads=1)
print(time.perf_counter() - start)
"""


def measure(suite: Suite, collection: Collection) -> None:
    if len(collection.files) < 2:
        raise Unavailable("skipped: each genome must be a file")
    folder, path, query = suite.scratch, suite.index_path(collection), collection.files[0]
    ours = partial(run, CURRENT.command("nearest", path, query, "-t", 1, "-k", K), folder)
    python, counted = [sys.executable], path
    if suite.baseline is not None:
        python, counted = [*suite.baseline.release.python], folder / "baseline.rlz"
        suite.baseline.release.build(collection.files, counted)
    # They are timed on runs of consecutive k-mers from all over the draft, and scaled.
    kmers = [own[at : at + K] for _, own in read_fasta(query) for at in range(len(own) - K + 1)]
    some = [own for n, own in enumerate(kmers) if n // 200 % -(-len(kmers) // COUNTED) == 0]
    (folder / "kmers.txt").write_bytes(b"\n".join(some))

    def count() -> Run:
        done = run([*python, "-c", COUNTING, counted, "kmers.txt"], folder)
        return replace(done, wall_seconds=float(done.output) * len(kmers) / len(some))

    runs = alternate(suite.mode.rounds, count, ours)
    entry = compare([(top.wall_seconds, own.wall_seconds) for top, own in runs])
    entry["peak_bytes"] = max(own.peak_bytes for _, own in runs)
    whose = "the baseline's" if suite.baseline else "our"
    put = partial(suite.results.put, "tasks", collection.name)
    put(f"{whose} count_by_sample / nearest, time", entry=entry)

    require("mash")
    sketching = run(["mash", "sketch", "-o", "all", *collection.files], folder).wall_seconds
    mash: Command = ["mash", "dist", "all.msh"]
    runs = alternate(suite.mode.rounds, partial(run, [*mash, query], folder), ours)
    for name, extra in ("Mash", 0), ("Mash with its sketching", sketching):
        pairs = [(top.wall_seconds + extra, own.wall_seconds) for top, own in runs]
        put(f"{name} / nearest, time", entry=compare(pairs))
    files = collection.files
    chosen = np.unique(np.linspace(0, len(files) - 1, QUERIES, dtype=int)).tolist()
    table = run([*mash, *(files[n] for n in chosen)], folder).output
    right = _agreements(path, files, chosen, table)
    put("Mash's true nearest / queries", entry=compare([(right, len(chosen))]))


def _agreements(path: Path, files: list[Path], chosen: list[int], table: str) -> int:
    """How often Mash's first, other than the query itself, lacks the fewest k-mers."""
    numbers = {str(own): number for number, own in enumerate(files)}
    distances = defaultdict(list)
    for sample, query, distance, *_ in (line.split("\t") for line in table.splitlines()):
        if sample != query:
            distances[numbers[query]].append((float(distance), numbers[sample]))
    with rlzidx.load(path) as index:
        samples, right = index.samples, 0
        rows = index.nearest([files[n] for n in chosen], k=K, top=len(samples))
        for place, query_number in enumerate(chosen):
            own = rows[place * len(samples) : (place + 1) * len(samples)]
            missing = {
                row.sample: row.missing for row in own if row.sample != samples[query_number]
            }
            right += missing[samples[min(distances[query_number])[1]]] == min(missing.values())
    return right
