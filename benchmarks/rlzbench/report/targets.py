"""The targets of this release: beside the last one, and beside the peer to beat at each job."""

from collections.abc import Iterator

from ..parts.baseline_search import LENGTH
from ..parts.exact import workload
from ..results import OURS, Results
from ..rounds import compare
from .markdown import MB, US, table
from .tables import main_collections
from .verdicts import AT_LEAST, AT_MOST, Measure, Shown, Target, stored

MANY_HITS = ("sars418", "lsu", "pop-1000")
# A comparison has our side at the bottom if its ratio is a speed, and on top if it is a share.
MICROSECONDS, SECONDS = Shown("bottom", US, "µs"), Shown("bottom", 1, "s")
MEGABYTES = Shown("top", MB, "MB")


def blocks(results: Results) -> list[str]:
    targets = [*_beside_baseline(results), *_beside_peers(results)]
    names = [name for name in main_collections(results) if any(t.measure(name) for t in targets)]
    note = (
        "Beside the baseline unless a peer is named; the bounds are meant for 91e0b71. A cell has "
        "the median ratio of alternating rounds, their range, and rlzidx's own figure. Patterns "
        f"have {LENGTH} bases. One thread unless stated, and wall time."
    )
    rows = [target.row(names) for target in targets]
    return table("Targets", note, ["Measure", "Target", *names], rows, labels=2)


def _beside_baseline(results: Results) -> Iterator[Target]:
    def speed(label: str, query: str, bounds: dict[str, float]) -> Target:
        measure = stored(results, "baseline-search", workload(query, LENGTH))
        return Target(label, AT_LEAST, bounds, measure, MICROSECONDS)

    no_worse = dict.fromkeys(main_collections(results), 1.0)
    size = _size(results, "build", "baseline")
    yield Target("File size", AT_MOST, no_worse | {"spn": 0.6, "sc2": 0.7}, size, MEGABYTES)
    yield speed("Speed of count by sample", "by-sample", {"spn": 4, "sc2": 5})
    yield speed("Locate speed, defaults", "locate-defaults", {"spn": 2, "sc2": 2})
    yield speed("Locate speed, one strand, unsorted", "locate", {})
    yield speed("Count speed, both strands", "count-both", no_worse | {"ssu": 2})
    yield speed("Count speed, one strand", "count", no_worse | {"ssu": 2})
    time = stored(results, "baseline-screen", "wall_seconds")
    yield Target("Screen speed", AT_LEAST, {"spn": 2}, time, SECONDS)
    for cores in "one core", "two cores":
        time = stored(results, "baseline-build", cores, "wall_seconds")
        yield Target(f"Build speed, {cores}", AT_LEAST, {"spn": 1.5}, time, SECONDS)
        memory = _inverse(stored(results, "baseline-build", cores, "peak_bytes"))
        yield Target(f"Build's peak memory, {cores}", AT_MOST, {"spn": 1}, memory, MEGABYTES)
    time = stored(results, "baseline-build", "second core", "wall_seconds")
    yield Target("Build speed, our two cores / our one", AT_LEAST, {"spn": 1.7}, time, SECONDS)
    size = _inverse(stored(results, "baseline-pack", "bytes"))
    yield Target("Packed size", AT_MOST, {}, size, MEGABYTES)
    time = stored(results, "baseline-pack", "wall_seconds")
    yield Target("Pack speed", AT_LEAST, {}, time, SECONDS)


def _beside_peers(results: Results) -> Iterator[Target]:
    label, ahead = "Locate speed / Move-r's rlzsa", dict.fromkeys(MANY_HITS, 1.0)
    time = stored(results, "exact", "move-r-rlzsa", workload("locate", LENGTH), "speed")
    yield Target(f"{label}, one strand, unsorted", AT_LEAST, ahead, time, MICROSECONDS)
    time = stored(results, "screen", OURS, "speed")
    yield Target("Screen speed / megablast", AT_LEAST, {"saureus": 1, "spn": 20}, time, SECONDS)
    size = _size(results, "packed", "mbgc")
    yield Target("Packed size / MBGC", AT_MOST, {"spn": 1}, size, MEGABYTES)
    time = stored(results, "packed", "mbgc", "speed")
    yield Target("Pack speed / MBGC", AT_LEAST, {"spn": 1}, time, SECONDS)


def _size(results: Results, section: str, other: str) -> Measure:
    def measure(name: str) -> dict[str, float] | None:
        ours, theirs = (results.get(section, name, tool, "bytes") for tool in (OURS, other))
        return compare([(ours, theirs)]) if ours and theirs else None

    return measure


def _inverse(measure: Measure) -> Measure:
    """A gain over the baseline, as our share of its figure."""

    def inverted(name: str) -> dict[str, float] | None:
        gain = measure(name)
        if not isinstance(gain, dict):
            return None
        ratios = {"ratio": 1 / gain["ratio"], "low": 1 / gain["high"], "high": 1 / gain["low"]}
        return gain | ratios | {"top": gain["bottom"], "bottom": gain["top"]}

    return inverted
