"""The tables of measurements that compare two sides round by round."""

from collections.abc import Iterator

from ..data.patterns import KINDS
from ..parts.baseline_search import QUERIES
from ..parts.exact import workload
from ..results import Entry, Results
from .markdown import MB, MS, NOTHING, US, figure, spread, table

COSTS = {
    "wall_seconds": ("Wall", "s", 1.0),
    "cpu_seconds": ("CPU", "s", 1.0),
    "peak_bytes": ("Peak", "MB", MB),
}
SPREAD = "A ratio is the median over alternating rounds, with the lowest and highest in brackets."


def blocks(results: Results) -> Iterator[str]:
    for cores in "one core", "two cores":
        title = f"Building beside the baseline, {cores}"
        yield from _costs(results, "baseline-build", title, "Baseline / rlzidx.", cores)
    for kind in KINDS:
        yield from _baseline_search(results, kind)
    yield from _threads(results)
    yield from _reads(results)
    note = "One core / two. Many files are gzipped, and a single file is read as it is."
    yield from _costs(results, "parallel", "Building on two cores", note)
    note = "One thread; appending the last file, or the last 100 records of one / a whole build."
    yield from _costs(results, "append", "One append", note)


def _sides(comparison: Entry | None, scale: float) -> str:
    if not comparison:
        return NOTHING
    return " / ".join(figure(comparison[side], scale) for side in ("top", "bottom"))


def _costs(results: Results, section: str, title: str, note: str, *keys: str) -> list[str]:
    header, rows = ["Collection"], {name: [name] for name in results.section(section)}
    for key, (label, unit, scale) in COSTS.items():
        header += [f"{label}, {unit}", "Ratio"]
        for name, row in rows.items():
            comparison = results.get(section, name, *keys, key)
            row += [_sides(comparison, scale), spread(comparison)]
    return table(title, f"{note} {SPREAD}", header, rows.values())


def _baseline_search(results: Results, kind: str) -> list[str]:
    section, rows = results.section("baseline-search"), []
    lengths = sorted({int(name.split()[-1]) for entry in section.values() for name in entry})
    for name, entry in section.items():
        for operation in QUERIES:
            found = [entry.get(workload(operation, length, kind)) for length in lengths]
            times = [_sides(comparison, US) for comparison in found]
            rows.append([name, f"{operation}, µs", *times])
            rows.append([name, f"{operation} speed", *map(spread, found)])
    note = (
        "Per pattern, baseline / rlzidx, on one thread. count and locate take the forward strand, "
        f"unsorted, and the others both strands. {SPREAD}"
    )
    header = ["Collection", "Measure", *(f"m = {length:,}" for length in lengths)]
    return table(f"Searching beside the baseline, {kind} patterns", note, header, rows, labels=2)


def _threads(results: Results) -> list[str]:
    rows = [
        [name, search, f"{found['patterns']:,}", _sides(found, MS), spread(found)]
        for name, entry in results.section("threads").items()
        for search, found in entry.items()
    ]
    note = f"One thread / two. Forward strand, unsorted. {SPREAD}"
    header = ["Collection", "Search", "Patterns", "Batch, ms", "Speed"]
    return table("Batches on two threads", note, header, rows, labels=2)


def _reads(results: Results) -> list[str]:
    rows = []
    for name, entry in results.section("reads").items():
        startup, times = figure(entry["startup_seconds"], MS), _sides(entry, US / entry["patterns"])
        rows.append([name, f"{entry['patterns']:,}", startup, times, spread(entry)])
    note = (
        "`rlzidx count -f` less its start-up / `count_many`. Reads of 150 bases from either "
        f"strand, a quarter with an error. One thread, both strands. {SPREAD}"
    )
    header = ["Collection", "Reads", "Start-up, ms", "Per read, µs", "Ratio"]
    return table("Counting reads from FASTQ", note, header, rows)
