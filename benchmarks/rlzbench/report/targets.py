"""The project's targets, each with the measured figure and whether it is met."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from ..parts.exact import OPERATIONS, workload
from ..parts.robustness import AS_GIVEN
from ..results import OURS, Entry, Results
from .markdown import MB, MS, NOTHING, figure, ratio, table
from .tables import main_collections, pattern_lengths

AT_MOST, AT_LEAST = "≤", "≥"
SIZE_BOUNDS = {"saureus": 0.5, "hpylori": 0.6, "sars418": 1.0, "pop-100": 0.6, "pop-1000": 0.5}
BUILD_BOUNDS = {"saureus": 2.0, "sars418": 1.0, "pop-100": 5.0, "pop-1000": 10.0}
# How far time per genome may rise, over a tenfold or fourfold input, and still count as linear.
LINEAR_SLACK = 1.3

Measure = Callable[[str], float | None]


@dataclass(frozen=True)
class Target:
    """`bound` holds for every collection, or is given for each one that has a target."""

    label: str
    sense: str
    bound: float | dict[str, float]
    measure: Measure

    def row(self, names: list[str]) -> list[str]:
        if isinstance(self.bound, dict):
            bounds = [self.bound.get(name) for name in names]
            goal = " / ".join(NOTHING if bound is None else f"{bound:g}" for bound in bounds)
        else:
            bounds, goal = [self.bound] * len(names), f"{self.bound:g}"
        cells = [
            _verdict(self.measure(n), self.sense, b) for n, b in zip(names, bounds, strict=True)
        ]
        return [self.label, f"{self.sense} {goal}" if any(bounds) else "none set", *cells]


def blocks(results: Results) -> Iterator[str]:
    names = main_collections(results)
    targets = [*_building(results), *_searching(results), *_calling(results)]
    note = f"Speeds are multiples of the other's. `{NOTHING}`: not measured."
    rows = [target.row(names) for target in targets]
    yield from table("Targets", note, ["Measure", "Target", *names], rows, labels=2)
    header = ["Measure", "Target", "Measured"]
    note = "The bounds are meant for the sizes of the full run."
    yield from table("Targets at scale", note, header, _at_scale(results), labels=2)
    worst = [
        [name, figure(max(sizes.values()) / sizes[AS_GIVEN])]
        for name, sizes in results.section("robustness").items()
    ]
    yield from table(
        "Largest size over all variants of the input", "", ["Collection", "Ratio"], worst
    )


def _verdict(value: float | None, sense: str, bound: float | None) -> str:
    if value is None or bound is None:
        return figure(value)
    met = value <= bound if sense == AT_MOST else value >= bound
    return f"{figure(value)} {'met' if met else '**missed**'}"


def _quotient(results: Results, section: str, top: list[str], bottom: list[str]) -> Measure:
    return lambda name: ratio(results.get(section, name, *top), results.get(section, name, *bottom))


def _speed(results: Results, section: str, peer: str, *keys: str) -> Measure:
    return _quotient(results, section, [peer, *keys], [OURS, *keys])


def _building(results: Results) -> Iterator[Target]:
    size = _quotient(results, "build", [OURS, "bytes"], ["r-index", "bytes"])
    yield Target("Size / r-index", AT_MOST, SIZE_BOUNDS, size)
    speed = _speed(results, "build", "move-r", "cpu_seconds")
    yield Target("Build speed / Move-r, CPU time", AT_LEAST, BUILD_BOUNDS, speed)
    yield Target(
        "Build memory, MB",
        AT_MOST,
        {"pop-1000": 300},
        lambda name: ratio(results.get("build", name, OURS, "peak_bytes"), 1 / MB),
    )
    speed = _quotient(results, "parallel", ["1", "wall_seconds"], ["2", "wall_seconds"])
    yield Target("Gzipped build speed, two threads / one", AT_LEAST, {"pop-1000": 1.6}, speed)


def _searching(results: Results) -> Iterator[Target]:
    lengths = pattern_lengths(results)
    exact = [("locate", "move-r", m, 1) for m in (32, 150)]
    exact += [("locate", "move-r-rlzsa", m, 1) for m in (32, 150)]
    exact += [("locate", "move-r", m, 3) for m in lengths if m >= 1_000]
    exact += [("count", "r-index", m, 5) for m in lengths]
    for operation, peer, length, bound in exact:
        speed = _speed(results, "exact", peer, workload(operation, length), "seconds")
        yield Target(f"{operation.title()} speed / {peer}, m = {length:,}", AT_LEAST, bound, speed)
    for peer, bound in (("seqkit", 1_000), ("bowtie", 1)):
        for k in "123":
            speed = _speed(results, "inexact", peer, k, "seconds")
            yield Target(f"Mismatch speed / {peer}, k = {k}", AT_LEAST, bound, speed)
    speed = _speed(results, "extract", "pysam", "region_seconds")
    yield Target("Speed on 100 bases / pysam", AT_LEAST, 10, speed)
    speed = _speed(results, "extract", "cat", "whole_seconds")
    yield Target("Speed on everything / `cat`, with start-up", AT_LEAST, 0.5, speed)


def _calling(results: Results) -> Iterator[Target]:
    def calls(top: str, bottom: str) -> Measure:
        return _quotient(results, "calls", [top], [bottom])

    for operation in OPERATIONS:
        speed = calls(f"{operation} forward", f"{operation} two threads")
        yield Target(f"{operation.title()} speed, two threads / one", AT_LEAST, 1.7, speed)
        cost = calls(f"{operation} defaults", f"{operation} forward")
        yield Target(f"{operation.title()} time, defaults / forward", AT_MOST, 2.5, cost)
    yield Target(
        "Count time, singly / batched", AT_MOST, 2, calls("count singly", "count defaults")
    )
    yield Target("Command time / `import numpy`", AT_MOST, 2, calls("command", "import numpy"))


def _at_scale(results: Results) -> Iterator[list[str]]:
    def row(label: str, bound: float, value: float) -> list[str]:
        return [label, f"{AT_MOST} {bound:g}", _verdict(value, AT_MOST, bound)]

    def seconds_per_genome(entry: Entry) -> float:
        return float(entry["wall_seconds"] / entry["genomes"])

    by_kind: dict[str, list[tuple[str, Entry]]] = {}
    for name, entry in sorted(results.section("scale").items(), key=lambda e: e[1]["genomes"]):
        by_kind.setdefault(entry["kind"], []).append((name, entry))
    for kind, entries in by_kind.items():
        (small_name, small), (name, large) = entries[0], entries[-1]
        if kind == "haplotypes":
            yield row(f"{name}: peak memory, MB", 1_500, large["peak_bytes"] * MB)
        if kind == "chromosomes":
            per_base = large["peak_bytes"] / large["length"]
            yield row(f"{name}: peak bytes per reference base", 25, per_base)
        if kind == "viruses":
            yield row(f"{name}: load with checksums, ms", 100, large["load_seconds"] * MS)
        if len(entries) > 1:
            rise = seconds_per_genome(large) / seconds_per_genome(small)
            yield row(f"{name}: time per genome / {small_name}", LINEAR_SLACK, rise)
