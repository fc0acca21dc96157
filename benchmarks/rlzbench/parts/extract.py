"""Random 100-base regions beside pysam, and the whole collection through a pipe beside `zcat`."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np

import rlzidx

from ..data.collection import Collection, as_searched
from ..errors import check_equal
from ..peers.bgzf import FASTA, Bgzf
from ..peers.gzip import GZIPPED, Gzip
from ..process import time_pipe
from ..release import CURRENT
from ..results import OURS
from ..rounds import alternate, compare
from ..suite import Suite
from ..timing import seconds_per_item

REGION_LENGTH = 100

Region = tuple[int, int, int]
Fetch = Callable[[list[Region]], list[str]]


def measure(suite: Suite, collection: Collection) -> None:
    path, results = suite.index_path(collection), suite.results
    with rlzidx.load(path) as index:
        region = _time_regions(suite, collection, lambda batch: [index.extract(*r) for r in batch])
    whole = partial(time_pipe, suite.scratch, CURRENT.command("extract", path), collection.bases)
    ours = {
        "region_seconds": region,
        "startup_seconds": time_pipe(suite.scratch, CURRENT.command("list", path), 0),
    }
    for peer, folder in suite.peer_folders(collection, lambda peer: type(peer) is Gzip).items():
        zcat = partial(time_pipe, suite.scratch, ["zcat", folder / GZIPPED], collection.bases)
        speed = compare(alternate(suite.mode.rounds, zcat, whole))
        ours["whole_seconds"] = speed["bottom"]
        results.put("extract", collection.name, peer.name, entry=speed)
    if "whole_seconds" not in ours:
        ours["whole_seconds"] = median(whole() for _ in range(suite.mode.rounds))
    results.put("extract", collection.name, OURS, entry=ours)
    for peer, folder in suite.peer_folders(collection, lambda peer: type(peer) is Bgzf).items():
        region = _time_pysam(suite, collection, folder)
        results.put("extract", collection.name, peer.name, entry={"region_seconds": region})


def _time_pysam(suite: Suite, collection: Collection, folder: Path) -> float:
    import pysam

    with pysam.FastaFile(str(folder / FASTA)) as fasta:
        return _time_regions(
            suite, collection, lambda batch: [fasta.fetch(str(n), i, j) for n, i, j in batch]
        )


def _time_regions(suite: Suite, collection: Collection, fetch: Fetch) -> float:
    rng = np.random.default_rng(REGION_LENGTH)
    batches = [_regions(collection, suite.mode.regions, rng) for _ in range(suite.mode.repeats)]
    seconds = seconds_per_item(fetch, batches)
    for region, found in zip(batches[0], fetch(batches[0]), strict=True):
        check_equal(as_searched(found.encode()), collection.bases_at(*region), f"region {region}")
    return seconds


def _regions(collection: Collection, count: int, rng: np.random.Generator) -> list[Region]:
    lengths = collection.lengths
    sequences = rng.choice(len(lengths), size=count, p=lengths / lengths.sum())
    starts = rng.integers(np.maximum(1, lengths[sequences] - REGION_LENGTH + 1))
    ends = np.minimum(starts + REGION_LENGTH, lengths[sequences])
    return list(zip(sequences.tolist(), starts.tolist(), ends.tolist(), strict=True))
