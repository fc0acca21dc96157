"""The targets that earlier releases set and that still stand."""

from collections.abc import Iterator
from functools import partial
from itertools import starmap

from ..parts import threads
from ..parts.edits import CASES, case_name
from ..parts.exact import OPERATIONS, workload
from ..parts.robustness import AS_GIVEN
from ..parts.screen import MODES
from ..results import OURS, Entry, Results
from .markdown import MB, MS, NOTHING, figure, ratio, table
from .tables import main_collections, pattern_lengths
from .verdicts import AT_LEAST, AT_MOST, Measure, Target, Value, stored, verdict

MOVE_R_BUILD_BOUNDS = {"saureus": 2.0, "sars418": 1.0, "pop-100": 5.0, "pop-1000": 10.0}
MEMORY = "peak memory / (6 n + 16 r + 200 MB)"
# How far time per genome may rise, over a tenfold or fourfold input, and still count as linear.
LINEAR_SLACK = 1.3


def blocks(results: Results) -> Iterator[str]:
    names = main_collections(results)
    groups = (_sizes, _packing, _building, _beside_peers, _calling)
    rows = [target.row(names) for group in groups for target in group(results) if names]
    note = (
        "Speeds are multiples of the other's. Brackets hold the range of the rounds, whose median "
        f"is judged. n is the dictionary's bases and r the phrases. `{NOTHING}`: not measured."
    )
    header = ["Measure", "Target", *names]
    yield from table("Standing targets", note, header, rows, labels=2, keep_empty=True)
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


def _share_of_memory_bound(build: Entry | None) -> float | None:
    if not build:
        return None
    return ratio(build["peak_bytes"], 6 * build["stats"]["n"] + 16 * build["stats"]["r"] + 200 / MB)


def _quotient(results: Results, section: str, top: list[str], bottom: list[str]) -> Measure:
    return lambda name: ratio(results.get(section, name, *top), results.get(section, name, *bottom))


def _sizes(results: Results) -> Iterator[Target]:
    def size_over(tool: str) -> Measure:
        return _quotient(results, "build", [OURS, "bytes"], [tool, "bytes"])

    for tool in ("gzip", "ropebwt3"):
        yield Target(f"Size / {tool}", AT_MOST, {"saureus": 1, "salmonella": 1}, size_over(tool))
    size = _quotient(results, "appends", ["bytes"], ["fresh_bytes"])
    yield Target("Size after many appends / a fresh build", AT_MOST, 1.2, size)


def _packing(results: Results) -> Iterator[Target]:
    bacteria = ("saureus", "hpylori", "salmonella")
    for tool, bounds in (
        ("agc", {**dict.fromkeys((*bacteria, "pop-1000"), 0.8), "pop-100": 1.0}),
        ("xz", dict.fromkeys(("sars418", "lsu"), 1.25)),
    ):
        size = _quotient(results, "packed", [OURS, "bytes"], [tool, "bytes"])
        yield Target(f"Packed size / {tool}", AT_MOST, bounds, size)
    yield Target("Time to unpack / a build", AT_MOST, 1, stored(results, "packed", OURS, "unpack"))
    time = stored(results, "packed", OURS, "sample_seconds")
    yield Target("One sample out of a packed file, s", AT_MOST, dict.fromkeys(bacteria, 1), time)


def _building(results: Results) -> Iterator[Target]:
    def best_move_r_over_ours(key: str, name: str) -> float | None:
        costs = [results.get("build", name, tool, key) for tool in ("move-r", "move-r-bigbwt")]
        # With a mode missing, the other might be the worse one.
        return None if None in costs else ratio(min(costs), results.get("build", name, OURS, key))

    speed = partial(best_move_r_over_ours, "cpu_seconds")
    yield Target(
        "Build speed / Move-r's faster mode, CPU time", AT_LEAST, MOVE_R_BUILD_BOUNDS, speed
    )
    memory = partial(best_move_r_over_ours, "peak_bytes")
    yield Target("Build memory of Move-r's leaner mode / rlzidx", AT_LEAST, {}, memory)
    yield Target(
        f"Build's {MEMORY}",
        AT_MOST,
        1,
        lambda name: _share_of_memory_bound(results.get("build", name, OURS)),
    )
    large = ("pop-1000", "ssu")
    time = stored(results, "append", "wall_seconds")
    yield Target("Time of one append / a build", AT_MOST, dict.fromkeys(large, 0.25), time)


def _beside_peers(results: Results) -> Iterator[Target]:
    lengths = pattern_lengths(results)
    exact = [("locate", "move-r", m, 1) for m in (32, 150)]
    exact += [("locate", "stpd", m, 1) for m in (32, 150)]
    exact += [("count", "move-r", m, 1) for m in (32, 150)]
    exact += [("locate", "move-r", m, 3) for m in lengths if m >= 1_000]
    exact += [("count", "r-index", m, 5) for m in lengths]
    for operation, peer, length, bound in exact:
        speed = stored(results, "exact", peer, workload(operation, length), "speed")
        yield Target(f"{operation.title()} speed / {peer}, m = {length:,}", AT_LEAST, bound, speed)
    for peer in "bowtie", "move-rb":
        for k in "123":
            speed = stored(results, "inexact", peer, k, "speed")
            yield Target(f"Mismatch speed / {peer}, k = {k}", AT_LEAST, 1, speed)
    for case in starmap(case_name, CASES):
        speed = stored(results, "edits", "sassy", case)
        yield Target(
            f"Edit speed / Sassy, {case}", AT_LEAST, {"saureus": 20, "pop-100": 200}, speed
        )
        yield Target(
            f"Edit speed / move-rb, {case}", AT_LEAST, 1, stored(results, "edits", "move-rb", case)
        )
    yield Target(
        "Speed of maximal matches / ropebwt3", AT_LEAST, 2, stored(results, "mems", "ropebwt3")
    )
    speed = _quotient(results, "extract", ["pysam", "region_seconds"], [OURS, "region_seconds"])
    yield Target("Speed on 100 bases / pysam", AT_LEAST, 10, speed)
    speed = stored(results, "extract", "gzip")
    yield Target("Speed on everything / `zcat`, with start-up", AT_LEAST, {"ssu": 1}, speed)


def _calling(results: Results) -> Iterator[Target]:
    def calls(top: str, bottom: str) -> Measure:
        return stored(results, "call-ratios", f"{top} / {bottom}")

    for operation in OPERATIONS:
        for length in threads.LENGTHS:
            label = f"{operation.title()} speed, two threads / one, m = {length}"
            yield Target(
                label, AT_LEAST, 1.7, stored(results, "threads", workload(operation, length))
            )
        cost = calls(f"{operation} defaults", f"{operation} forward")
        yield Target(f"{operation.title()} time, defaults / forward", AT_MOST, 2.5, cost)
    yield Target(
        "Count time, singly / batched", AT_MOST, 2, calls("count singly", "count defaults")
    )
    label = "Time of the command on reads, less start-up / the library"
    yield Target(label, AT_MOST, 1.5, stored(results, "reads"))
    yield Target("Command time / `import numpy`", AT_MOST, 2, calls("command", "import numpy"))


def _at_scale(results: Results) -> Iterator[list[str]]:
    def row(label: str, bound: float, value: Value, sense: str = AT_MOST) -> list[str]:
        return [label, f"{sense} {bound:g}", verdict(value, sense, bound)]

    def seconds_per_genome(entry: Entry) -> float:
        return float(entry["wall_seconds"] / entry["genomes"])

    for name, tools in results.section("screen").items():
        for mode in MODES:
            own, title = tools.get(mode, {}), f"{name}, {mode}"
            for band, bound in ("80-90", 0.95), ("90-100", 1):
                counts = own.get(band, {})
                share = ratio(counts.get("close"), counts.get("loci"))
                yield row(
                    f"{title}: share of BLAST's loci at {band} % within a point",
                    bound,
                    share,
                    AT_LEAST,
                )
    for name, entry in results.section("assay").items():
        yield row(
            f"{name}: assay time, s", {"sars418": 3, "ssu": 15}.get(name, 60), entry["wall_seconds"]
        )
        if name.startswith("outbreak"):
            yield row(f"{name}: assay peak memory, MB", 1000, entry["peak_bytes"] * MB)
    for name, tools in results.section("records").items():
        yield row(f"{name}: build time, s", 20, tools[OURS]["wall_seconds"])
        yield row(f"{name}: peak memory, MB", 400, tools[OURS]["peak_bytes"] * MB)
    for name, entry in (results.section("genome") | results.section("scale")).items():
        yield row(f"{name}: {MEMORY}", 1, _share_of_memory_bound(entry))
    by_kind: dict[str, list[tuple[str, Entry]]] = {}
    for name, entry in sorted(results.section("scale").items(), key=lambda e: e[1]["genomes"]):
        by_kind.setdefault(entry["kind"], []).append((name, entry))
    for kind, entries in by_kind.items():
        (small_name, small), (name, large) = entries[0], entries[-1]
        if kind == "viruses":
            yield row(f"{name}: load with checksums, ms", 100, large["load_seconds"] * MS)
        if len(entries) > 1:
            rise = seconds_per_genome(large) / seconds_per_genome(small)
            yield row(f"{name}: time per genome / {small_name}", LINEAR_SLACK, rise)
