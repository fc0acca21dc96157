"""Load an index, then search it on request until standard input closes.

    python search_child.py INDEX

A request is a pickled (operation, patterns), and its reply (seconds, digest of the answer). Both
hold only built-in types, since the two ends may differ in every package.
"""

import gc
import pickle
import sys
from pathlib import Path
from time import perf_counter

import numpy as np

import rlzidx

# Isolated mode leaves the script's folder off the path, and the suite is not installed.
sys.path.append(str(Path(__file__).parents[1]))
from rlzbench import answers


def reply(index: rlzidx.Index, operation: str, patterns: list[bytes]) -> tuple[float, str]:
    start = perf_counter()
    if operation == "count":
        counts = index.count_many(patterns, strand="+", threads=1)
        return perf_counter() - start, answers.digest(counts)
    if operation == "locate":
        hits = index.locate_many(patterns, strand="+", sort=False, threads=1)
        seconds = perf_counter() - start
        return seconds, answers.digest(np.bincount(hits.query, minlength=len(patterns)))
    return 0.0, answers.digest_hits(index, patterns)


def main(path: str) -> None:
    with rlzidx.load(path) as index:
        gc.disable()
        while True:
            try:
                request = pickle.load(sys.stdin.buffer)
            except EOFError:
                return
            answer = reply(index, *request)
            gc.collect()  # Before replying, or it would run while the other side is timed.
            pickle.dump(answer, sys.stdout.buffer)
            sys.stdout.buffer.flush()


if __name__ == "__main__":
    main(*sys.argv[1:])
