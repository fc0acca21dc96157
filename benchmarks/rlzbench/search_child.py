"""Load an index, then search it on request until standard input closes.

    python search_child.py INDEX

A request is a pickled (query, patterns), and its reply (seconds, digest of the answer). Both
hold only built-in types, since the two ends may differ in every package.
"""

import gc
import pickle
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np

import rlzidx

# Isolated mode leaves the script's folder off the path, and the suite is not installed.
sys.path.append(str(Path(__file__).parents[1]))
from rlzbench import answers


def reply(index: rlzidx.Index, query: str, patterns: list[bytes]) -> tuple[float, str]:
    if query == "hits":
        return 0.0, answers.digest_hits(index, patterns)
    calls: dict[str, Callable[..., Any]] = {
        "count": partial(index.count_many, strand="+"),
        "count-both": index.count_many,
        "by-sample": index.count_by_sample,
        "locate": partial(index.locate_many, strand="+", sort=False),
        "locate-defaults": index.locate_many,
    }
    start = perf_counter()
    answer = calls[query](patterns, threads=1)
    seconds = perf_counter() - start
    if query.startswith("locate"):
        answer = np.bincount(answer.query, minlength=len(patterns))
    return seconds, answers.digest(answer)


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
