"""Locating 23-base patterns with mismatches, on both strands, with one thread."""

from collections import defaultdict
from functools import partial
from pathlib import Path

import numpy as np

import rlzidx

from ..data.collection import Collection
from ..data.patterns import Batch, draw_batches, draw_sample
from ..errors import check_equal
from ..peers.base import Peer
from ..results import OURS, Entry
from ..suite import Suite
from ..timing import seconds_per_item, within_hit_limit

LENGTH = 23


def measure(suite: Suite, collection: Collection) -> None:
    mode = suite.mode
    peers = suite.peer_folders(collection, lambda peer: "align" in peer.operations)
    figures: dict[str, Entry] = defaultdict(dict)
    with rlzidx.load(suite.index_path(collection)) as index:
        sample = draw_sample(collection.text, "present", LENGTH, min(200, mode.inexact_batch))
        for k in mode.mismatches:
            size = min(mode.inexact_batch, within_hit_limit(index.count_many(sample, mismatches=k)))
            batches = draw_batches(collection.text, "present", LENGTH, size, mode.repeats, f"k={k}")
            locate = partial(index.locate_many, mismatches=k, sort=False, threads=1)
            figures[OURS][str(k)] = {
                "seconds": seconds_per_item(locate, batches),
                "patterns": size,
                "hits_per_pattern": len(locate(batches[0])) / size,
            }
            for peer, folder in peers.items():
                share = [peer.share_of(batch) for batch in batches[: 1 if peer.runs_once else None]]
                expected = [_hits_for(peer, locate(batch), collection) for batch in share]
                figures[peer.name][str(k)] = _time(peer, folder, share, expected, k, suite.scratch)
    for tool, entry in figures.items():
        suite.results.put("inexact", collection.name, tool, entry=entry)


def _time(
    peer: Peer, folder: Path, share: list[Batch], expected: list[int], k: int, work: Path
) -> Entry:
    answers = [peer.align(folder, batch, k, work) for batch in share]
    what = f"hits of {peer.name} with {k} mismatches, against rlzidx's"
    found = [answer.hits for answer in answers]
    check_equal(list(map(min, found, expected)) if peer.spans_sequences else found, expected, what)
    best = min(answers, key=lambda answer: answer.seconds)
    size = len(share[0])
    return {"seconds": best.seconds / size, "patterns": size, "load_seconds": best.load_seconds}


def _hits_for(peer: Peer, hits: rlzidx.Hits, collection: Collection) -> int:
    """How many of our hits the peer should find."""
    if not peer.skips_ambiguous:
        return len(hits)
    starts = collection.starts[hits.sequence] + hits.start
    sites = np.frombuffer(collection.text, np.uint8)[starts[:, None] + np.arange(LENGTH)]
    return int(np.isin(sites, list(b"ACGT")).all(axis=1).sum())
