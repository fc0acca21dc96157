"""Locating 23-base patterns with mismatches, on both strands, with one thread."""

from collections import defaultdict
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

import rlzidx

from ..data.collection import Collection
from ..data.patterns import Batch, draw_batches, draw_sample
from ..errors import check_equal
from ..peers.base import Peer
from ..results import OURS, Entry
from ..rounds import all_in_turn, typical
from ..suite import Suite
from ..timing import seconds_per_item, within_hit_limit

LENGTH = 23

Locate = Callable[[Batch], rlzidx.Hits]


def measure(suite: Suite, collection: Collection) -> None:
    mode = suite.mode
    peers = suite.peer_folders(collection, lambda peer: "align" in peer.operations)
    figures: dict[str, Entry] = defaultdict(dict)
    with rlzidx.load(suite.index_path(collection)) as index:
        sample = draw_sample(collection.text, "present", LENGTH, min(200, mode.inexact_batch))
        for k in mode.mismatches:
            size = min(mode.inexact_batch, within_hit_limit(index.count_many(sample, mismatches=k)))
            batches = draw_batches(collection.text, "present", LENGTH, size, mode.rounds, f"k={k}")
            locate, rounds = partial(index.locate_many, mismatches=k, sort=False, threads=1), []
            for number, batch in enumerate(batches):
                sides = {OURS: partial(_time_ours, locate, batch)}
                for peer, folder in peers.items():
                    if not (peer.runs_once and number):
                        share = peer.share_of(batch)
                        expected = partial(_hits_for, peer, locate, share, collection)
                        sides[peer.name] = partial(
                            _time_peer, peer, folder, share, expected, k, suite.scratch
                        )
                rounds.append(all_in_turn(number, sides))
            for tool, entry in typical(rounds, OURS).items():
                figures[tool][str(k)] = entry
    for tool, entry in figures.items():
        suite.results.put("inexact", collection.name, tool, entry=entry)


def _time_ours(locate: Locate, batch: Batch) -> Entry:
    seconds, hits = seconds_per_item(locate, [batch]), len(locate(batch))
    return {"seconds": seconds, "patterns": len(batch), "hits_per_pattern": hits / len(batch)}


def _time_peer(
    peer: Peer, folder: Path, batch: Batch, expected: Callable[[], int], k: int, work: Path
) -> Entry:
    answer, hits, size = peer.align(folder, batch, k, work), expected(), len(batch)
    what = f"hits of {peer.name} with {k} mismatches, against rlzidx's"
    check_equal(min(answer.hits, hits) if peer.spans_sequences else answer.hits, hits, what)
    return {"seconds": answer.seconds / size, "patterns": size, "load_seconds": answer.load_seconds}


def _hits_for(peer: Peer, locate: Locate, batch: Batch, collection: Collection) -> int:
    """How many of our hits the peer should find."""
    hits = locate(batch)
    if not peer.skips_ambiguous:
        return len(hits)
    starts = collection.starts[hits.sequence] + hits.start
    letters = np.frombuffer(collection.text, np.uint8)[starts[:, None] + np.arange(LENGTH)]
    return int(np.isin(letters, list(b"ACGT")).all(axis=1).sum())
