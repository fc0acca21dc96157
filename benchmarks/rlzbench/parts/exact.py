"""Exact count and locate with one thread, beside every peer that can search."""

from collections import defaultdict
from itertools import product
from pathlib import Path

import numpy as np

import rlzidx

from ..data.collection import Collection
from ..data.patterns import KINDS, Batch, draw_batches
from ..errors import Unavailable, check_equal
from ..peers.base import Peer
from ..results import OURS, Entry
from ..suite import Suite, log
from ..timing import forward_call, seconds_per_item

OPERATIONS = ("count", "locate")


def workload(operation: str, length: int, kind: str = "present") -> str:
    return f"{operation} {kind} {length}"


def measure(suite: Suite, collection: Collection) -> None:
    peers = suite.peer_folders(collection, lambda peer: bool({*OPERATIONS} & {*peer.operations}))
    figures: dict[str, Entry] = defaultdict(dict)
    batch_sizes = suite.mode.exact_batches.items()
    with rlzidx.load(suite.index_path(collection)) as index:
        for operation, kind, (length, size) in product(OPERATIONS, KINDS, batch_sizes):
            name = workload(operation, length, kind)
            repeats = suite.mode.repeats if kind == "present" else 1
            try:
                batches = draw_batches(collection.text, kind, length, size, repeats, operation)
            except Unavailable as reason:
                log(f"    {name}: {reason}")
                continue
            figures[OURS][name] = _time_ours(index, operation, batches, name)
            for peer, folder in peers.items():
                is_its_turn = not peer.runs_once or (kind, length) == ("present", 32)
                if operation in peer.operations and is_its_turn:
                    figures[peer.name][name] = _time_peer(
                        peer, folder, operation, batches, index, suite.scratch
                    )
    for tool, entry in figures.items():
        suite.results.put("exact", collection.name, tool, entry=entry)


def _time_ours(index: rlzidx.Index, operation: str, batches: list[Batch], name: str) -> Entry:
    seconds = seconds_per_item(forward_call(index, operation), batches)
    counts = index.count_many(batches[0], strand="+")
    hits = index.locate_many(batches[0], strand="+", sort=False)
    located = np.bincount(hits.query, minlength=len(counts))
    check_equal(located.tolist(), counts.tolist(), f"{name}: hits located against hits counted")
    return {"seconds": seconds, "patterns": len(counts), "hits_per_pattern": float(counts.mean())}


def _time_peer(
    peer: Peer, folder: Path, operation: str, batches: list[Batch], index: rlzidx.Index, work: Path
) -> Entry:
    answers, share = [], peer.share_of(batches)
    for batch in share:
        answers.append(peer.search(folder, operation, batch, work))
        ours = index.count_many(batch, strand="both" if peer.both_strands else "+")
        what = f"hits of {peer.name}'s {operation} at length {len(batch[0])}, against rlzidx's"
        check_equal(answers[-1].hits, int(ours.sum()), what)
    best = min(answers, key=lambda answer: answer.seconds)
    size = len(share[0])
    return {"seconds": best.seconds / size, "patterns": size, "load_seconds": best.load_seconds}
