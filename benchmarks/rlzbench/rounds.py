"""Comparing two sides in rounds, on a machine whose speed drifts.

Each round runs both sides, one straight after the other, and they take turns to go first. The
figure is the median of the rounds' ratios, with the lowest and the highest as its spread.
"""

from collections.abc import Callable, Mapping, Sequence
from statistics import median
from typing import TypeVar

from .process import Run
from .results import Entry

T = TypeVar("T")


def in_turn(number: int, top: Callable[[], T], bottom: Callable[[], T]) -> tuple[T, T]:
    """Run round `number`. The results are in the order of the arguments, whichever went first."""
    if number % 2 == 0:
        return top(), bottom()
    bottom_result = bottom()
    return top(), bottom_result


def all_in_turn(number: int, sides: Mapping[str, Callable[[], T]]) -> dict[str, T]:
    """Run round `number` of any number of sides. Every other round is in reverse order."""
    results = {name: sides[name]() for name in list(sides)[:: -1 if number % 2 else 1]}
    return {name: results[name] for name in sides}


def typical(rounds: Sequence[Mapping[str, Entry]], ours: str) -> dict[str, Entry]:
    """By side: its entry of median `seconds`, and as `speed` how its times compare with ours."""
    entries = {}
    for name in rounds[0]:
        taken = [sides for sides in rounds if name in sides]
        speed = compare([(sides[name]["seconds"], sides[ours]["seconds"]) for sides in taken])
        entries[name] = taken[0][name] | {"seconds": speed["top"], "speed": speed}
    return entries


def alternate(rounds: int, top: Callable[[], T], bottom: Callable[[], T]) -> list[tuple[T, T]]:
    return [in_turn(number, top, bottom) for number in range(rounds)]


def compare(pairs: Sequence[tuple[float, float]]) -> Entry:
    """The ratio of top to bottom with its spread, and each side's own median."""
    ratios = [top / bottom for top, bottom in pairs]
    tops, bottoms = zip(*pairs, strict=True)
    return {
        "ratio": median(ratios),
        "low": min(ratios),
        "high": max(ratios),
        "top": median(tops),
        "bottom": median(bottoms),
        "rounds": len(pairs),
    }


def compare_runs(pairs: Sequence[tuple[Run, Run]]) -> Entry:
    """A comparison for each of wall time, CPU time and peak memory."""
    return {
        key: compare([(top.cost()[key], bottom.cost()[key]) for top, bottom in pairs])
        for key in pairs[0][0].cost()
    }


def size_lasting(seconds: float, time_batch: Callable[[int], float], limit: int) -> int:
    """How many patterns take about `seconds`, or `limit` if that is fewer."""
    size = min(100, limit)
    # A small batch is mostly overhead and cold pages, so grow it before extrapolating.
    while (taken := time_batch(size)) < seconds / 4 and size < limit:
        size = min(4 * size, limit)
    return max(1, min(limit, round(size * seconds / taken)))
