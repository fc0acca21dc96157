"""Stream a synthetic collection into `build_from_records`, as a process of its own to measure.

    python -m rlzbench.stream_build KIND COUNT LENGTH CACHE OUT

It prints the number of bases, and the seconds that went into generating them.
"""

import sys
from collections.abc import Iterator
from pathlib import Path
from time import perf_counter

import rlzidx

from .data.synthetic import Spec, open_synthetic


def main(kind: str, count: str, length: str, cache: str, out: str) -> None:
    source = open_synthetic(Spec(kind, int(count), int(length)), Path(cache))
    bases, seconds = 0, 0.0

    def records() -> Iterator[tuple[str, bytes]]:
        nonlocal bases, seconds
        for number in range(source.spec.count):
            start = perf_counter()
            genome = source.genome(number)
            seconds += perf_counter() - start
            bases += len(genome)
            yield f"genome{number}", genome

    rlzidx.build_from_records(records()).save(out)
    print(f"bases={bases} generating={seconds}")


if __name__ == "__main__":
    main(*sys.argv[1:])
