"""Exact count and locate with one thread, beside every peer that can search."""

from collections import defaultdict
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np

import rlzidx

from ..data.collection import Collection
from ..data.patterns import KINDS, Batch, draw_batches, draw_sample
from ..errors import Unavailable, check_equal
from ..peers.base import Peer
from ..results import OURS, Entry
from ..rounds import all_in_turn, typical
from ..suite import Suite, log
from ..timing import forward_call, seconds_per_item, within_hit_limit

OPERATIONS = ("count", "locate")
MAX_CHECKED_HITS = 1_000_000
SLOW_TO_LOAD = 4e9  # bytes of a peer's index, which is then timed only once


def workload(operation: str, length: int, kind: str = "present") -> str:
    return f"{operation} {kind} {length}"


def measure(suite: Suite, collection: Collection) -> None:
    peers = suite.peer_folders(collection, lambda peer: bool({*OPERATIONS} & {*peer.operations}))
    sizes = {
        peer: suite.results.get("build", collection.name, peer.name, "bytes") for peer in peers
    }
    slow = {peer for peer in peers if peer.runs_once or sizes[peer] > SLOW_TO_LOAD}
    figures: dict[str, Entry] = defaultdict(dict)
    batch_sizes = suite.mode.exact_batches.items()
    with rlzidx.load(suite.index_path(collection)) as index:
        for operation, kind, (length, size) in product(OPERATIONS, KINDS, batch_sizes):
            name = workload(operation, length, kind)
            repeats = suite.mode.rounds if kind == "present" else 1
            try:
                if operation == "locate":
                    sample = draw_sample(collection.text, kind, length, size)
                    size = min(size, within_hit_limit(index.count_many(sample, "+")))
                batches = draw_batches(collection.text, kind, length, size, repeats, operation)
            except Unavailable as reason:
                log(f"    {name}: {reason}")
                continue
            rounds = []
            for number, batch in enumerate(batches):
                sides = {OURS: partial(_time_ours, index, operation, batch, name)}
                for peer, folder in peers.items():
                    is_its_turn = peer not in slow or (kind, length, number) == ("present", 32, 0)
                    if operation in peer.operations and kind in peer.kinds and is_its_turn:
                        sides[peer.name] = partial(
                            _time_peer, peer, folder, operation, batch, index, suite.scratch
                        )
                rounds.append(all_in_turn(number, sides))
            for tool, entry in typical(rounds, OURS).items():
                figures[tool][name] = entry
    for tool, entry in figures.items():
        suite.results.put("exact", collection.name, tool, entry=entry)


def _time_ours(index: rlzidx.Index, operation: str, batch: Batch, name: str) -> Entry:
    seconds = seconds_per_item(forward_call(index, operation), [batch])
    counts = index.count_many(batch, strand="+")
    share = batch[: within_hit_limit(counts, MAX_CHECKED_HITS)]
    hits = index.locate_many(share, strand="+", sort=False)
    located = np.bincount(hits.query, minlength=len(share)).tolist()
    check_equal(located, counts[: len(share)].tolist(), f"{name}: hits located against counted")
    return {"seconds": seconds, "patterns": len(counts), "hits_per_pattern": float(counts.mean())}


def _time_peer(
    peer: Peer, folder: Path, operation: str, batch: Batch, index: rlzidx.Index, work: Path
) -> Entry:
    share = peer.share_of(batch)
    answer = peer.search(folder, operation, share, work)
    ours = index.count_many(share, strand="both" if peer.both_strands else "+")
    what = f"hits of {peer.name}'s {operation} at length {len(share[0])}, against rlzidx's"
    check_equal(answer.hits, int(ours.sum()), what)
    seconds = answer.seconds / len(share)
    return {"seconds": seconds, "patterns": len(share), "load_seconds": answer.load_seconds}
