"""Locating within an edit distance, on both strands with one thread, beside Sassy and Move-rb."""

from functools import partial
from importlib.util import find_spec
from time import perf_counter

import numpy as np

import rlzidx

from ..data.collection import Collection
from ..data.patterns import Batch, draw_batches
from ..errors import check_equal
from ..peers.move_r import MoveRb
from ..results import OURS, Entry
from ..rounds import compare, in_turn
from ..suite import Suite
from ..timing import seconds_per_item

CASES = ((23, 1), (23, 2), (23, 3), (150, 5))  # the pattern's length, and k
SCANNED = 8  # patterns in each of Sassy's batches


def case_name(length: int, edits: int) -> str:
    return f"m = {length}, k = {edits}"


def measure(suite: Suite, collection: Collection) -> None:
    """Each peer's entry compares its time per pattern with ours."""
    peers = suite.peer_folders(collection, lambda peer: isinstance(peer, MoveRb))
    entries: dict[str, Entry] = {}
    with rlzidx.load(suite.index_path(collection)) as index:
        for length, edits in CASES:
            name, mode = case_name(length, edits), suite.mode
            locate = partial(index.locate_many, edits=edits, sort=False, threads=1)
            timers = {
                peer.name: partial(peer.time_edits, folder, edits, suite.scratch)
                for peer, folder in peers.items()
                if isinstance(peer, MoveRb)
            }
            if find_spec("sassy"):
                timers["sassy"] = partial(_time_sassy, collection, index, edits)
            for tool, timer in timers.items():
                batches = draw_batches(
                    collection.text,
                    "mutated",
                    length,
                    mode.inexact_batch,
                    mode.build_rounds,
                    f"{name} {tool}",
                )
                pairs = [
                    in_turn(n, partial(timer, batch), partial(seconds_per_item, locate, [batch]))
                    for n, batch in enumerate(batches)
                ]
                entries.setdefault(tool, {})[name] = compare(pairs)
            batches = draw_batches(collection.text, "mutated", length, mode.inexact_batch, 1, name)
            entries.setdefault(OURS, {})[name] = {"top": seconds_per_item(locate, batches)}
    for tool, entry in entries.items():
        suite.results.put("edits", collection.name, tool, entry=entry)


def _time_sassy(collection: Collection, index: rlzidx.Index, edits: int, batch: Batch) -> float:
    """Its scan of the sequences, which are in memory already. It must find the same hits."""
    import sassy

    numbers = range(len(collection.lengths))
    texts = [collection.bases_at(number, 0, collection.lengths[number]) for number in numbers]
    # Sassy lets an ambiguous letter match, where we do not.
    is_plain = np.array([not text.translate(None, b"ACGT") for text in texts])
    searcher, batch, start = sassy.Searcher("iupac"), batch[:SCANNED], perf_counter()
    found = [[searcher.search(pattern, text, edits) for text in texts] for pattern in batch]
    seconds = (perf_counter() - start) / len(batch)
    theirs = [
        (query, n, match.text_start, match.text_end)
        for query, own in enumerate(found)
        for n in numbers
        if is_plain[n]
        for match in own[n]
    ]
    hits = index.locate_many(batch, edits=edits)
    ours = np.column_stack([hits.query, hits.sequence, hits.start, hits.end])[
        is_plain[hits.sequence]
    ]
    check_equal(
        sorted(theirs), sorted(map(tuple, ours.tolist())), f"Sassy's hits with {edits} edits"
    )
    return seconds
