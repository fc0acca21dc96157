"""The tables of plain figures, one for each part of the results."""

from collections.abc import Iterator

from ..data.patterns import KINDS
from ..parts.build import GROWTH_PEERS
from ..parts.exact import OPERATIONS, workload
from ..parts.robustness import AS_GIVEN
from ..parts.scale import LENGTHS
from ..results import OURS, Entry, Results
from .markdown import MB, MS, US, figure, ratio, table


def blocks(results: Results) -> Iterator[str]:
    yield from _machines(results)
    if baseline := results.get("baseline"):
        yield f"The baseline is rlzidx {baseline['version']}."
    yield from _collections(results)
    yield from _builds(results)
    yield from _components(results)
    for kind in KINDS:
        yield from _exact(results, kind)
    for part in (
        _inexact,
        _extract,
        _packed,
        _calls,
        _appends,
        _growth,
        _robustness,
        _scale,
        _large,
    ):
        yield from part(results)


def _machines(results: Results) -> Iterator[str]:
    parts_on: dict[str, list[str]] = {}
    for part, machine in results.section("machines").items():
        description = (
            "{processor}, {cores} cores, {0:.0f} GB, {system}, Python {python}, rlzidx {version}, "
            "{date}"
        ).format(machine["memory_bytes"] / 1e9, **machine)
        parts_on.setdefault(description, []).append(part)
    for description, parts in parts_on.items():
        yield f"{description}: {', '.join(parts)}."
    yield "MB is 10^6 bytes."


def main_collections(results: Results) -> list[str]:
    """Those that were measured for more than growth or robustness."""
    sections = ["exact", "extract", "calls", "inexact", "parallel", "threads", "reads"]
    sections += ["packed", "append", "appends", "baseline-build", "baseline-search"]
    sections += ["baseline-pack", "baseline-screen"]
    return [
        name
        for name in results.section("collections")
        if any(results.get(section, name) for section in sections)
        or (
            results.get("build", name)
            and not any(results.get(own, name) for own in ("growth", "screen", "assay"))
        )
    ]


def pattern_lengths(results: Results) -> list[int]:
    ours = (tools.get(OURS, {}) for tools in results.section("exact").values())
    return sorted({int(name.split()[-1]) for workloads in ours for name in workloads})


def _collections(results: Results) -> list[str]:
    keys = ("samples", "sequences", "N", "n", "r", "d", "runs")
    rows = [
        [name, *(f"{stats[key]:,}" for key in keys)]
        for name in main_collections(results)
        if (stats := results.get("build", name, OURS, "stats"))
    ]
    header = ["Collection", "Samples", "Sequences", "Bases", "Dictionary", "Phrases", "Distinct"]
    return table("Collections", "", [*header, "BWT runs"], rows)


def _builds(results: Results) -> list[str]:
    rows = []
    for name in main_collections(results):
        for tool, build in results.section("build", name).items():
            if build.get("wall_seconds"):
                sizes = [figure(build[key], MB) for key in ("bytes", "peak_bytes")]
                times = [figure(build[key]) for key in ("cpu_seconds", "wall_seconds")]
                load = figure(_load_seconds(results, name, tool), MS)
                label = f"{tool} (cached)" if build.get("cached") else tool
                rows.append([name, label, sizes[0], *times, sizes[1], load])
    note = (
        "One thread, one run. Cached: built and timed in an earlier run. rlzidx reads FASTA; the "
        "r-index, Move-r and sdsl-fm are given the bare forward strand, and STPD only its A, C, G "
        "and T. move-r-bigbwt builds by prefix-free parsing, and the other Move-r modes from a "
        "suffix array, except above 1.1 Gbp and on parts of such a collection. NAME-firstN is "
        "the first N files or records, for a peer that would take over half an hour or 12 GB."
    )
    header = ["Collection", "Tool", "Size, MB", "CPU, s", "Wall, s", "Peak, MB", "Load, ms"]
    return table("Size and build", note, header, rows, labels=2)


def _load_seconds(results: Results, name: str, tool: str) -> float | None:
    timings = [*results.section("exact", name, tool).values()]
    timings += results.section("inexact", name, tool).values()
    times = [timing["load_seconds"] for timing in timings if timing.get("load_seconds")]
    ours = results.get("calls", name, "load") if tool == OURS else None
    return min(times, default=ours)


def _components(results: Results) -> list[str]:
    names = main_collections(results)
    sizes = [results.section("build", name, OURS, "stats", "components") for name in names]
    components = dict.fromkeys(component for size in sizes for component in size)
    rows = [[key, *(figure(size.get(key), 1e-3) for size in sizes)] for key in components]
    return table("Size by component, kB", "", ["Component", *names], rows)


def _exact(results: Results, kind: str) -> list[str]:
    lengths, rows = pattern_lengths(results), []

    def cells(
        name: str, tool: str, operations: tuple[str, ...], key: str, scale: float
    ) -> list[str]:
        figures = results.section("exact", name, tool)
        return [
            " / ".join(
                figure(figures.get(workload(operation, length, kind), {}).get(key), scale)
                for operation in operations
            )
            for length in lengths
        ]

    for name, tools in results.section("exact").items():
        rows.append([name, "(hits)", *cells(name, OURS, ("locate",), "hits_per_pattern", 1)])
        rows += [[name, tool, *cells(name, tool, OPERATIONS, "seconds", US)] for tool in tools]
    note = "Count / locate, µs per pattern. One thread, forward strand (ropebwt3: both), unsorted."
    header = ["Collection", "Tool", *(f"m = {length:,}" for length in lengths)]
    return table(f"Exact search, {kind} patterns", note, header, rows, labels=2)


def _inexact(results: Results) -> list[str]:
    section = results.section("inexact")
    ks = sorted({k for tools in section.values() for figures in tools.values() for k in figures})
    rows = []
    for name, tools in section.items():
        hits = [figure(results.get("inexact", name, OURS, k, "hits_per_pattern")) for k in ks]
        rows.append([name, "(hits)", "", *hits])
        for tool, figures in tools.items():
            patterns = max(timing["patterns"] for timing in figures.values())
            times = [figure(figures.get(k, {}).get("seconds"), US) for k in ks]
            rows.append([name, tool, f"{patterns:,}", *times])
    note = (
        "µs per 23-base pattern, both strands, one thread. bowtie's start-up and loading are "
        "subtracted."
    )
    header = ["Collection", "Tool", "Patterns", *(f"k = {k}" for k in ks)]
    return table("Mismatches", note, header, rows, labels=2)


def _extract(results: Results) -> list[str]:
    columns = {
        "100 bases, µs": (OURS, "region_seconds", US),
        "pysam, µs": ("pysam", "region_seconds", US),
        "Everything, ms": (OURS, "whole_seconds", MS),
        "of which start-up, ms": (OURS, "startup_seconds", MS),
        "`zcat`, ms": ("gzip", "top", MS),
    }
    rows = [
        [name, *(figure(results.get("extract", name, t, k), s) for t, k, s in columns.values())]
        for name in results.section("extract")
    ]
    note = "Everything is `rlzidx extract` into `wc -c`; start-up is the time of `rlzidx list`."
    return table("Extraction", note, ["Collection", *columns], rows)


def _packed(results: Results) -> list[str]:
    rows = []
    for name, tools in results.section("packed").items():
        for tool, entry in tools.items():
            pack, unpack = (entry.get(key, {}).get("top") for key in ("pack", "unpack"))
            times = [entry.get("wall_seconds", pack), unpack, entry["fasta_seconds"]]
            times.append(entry.get("sample_seconds"))
            rows.append([name, tool, figure(entry["bytes"], 1e-3), *map(figure, times)])
    note = "One thread, wall time of the command. rlzidx packs an index, and the others FASTA."
    header = ["Collection", "Tool", "Size, kB", "Pack, s", "To an index, s", "To FASTA, s"]
    return table("The packed form", note, [*header, "One sample, s"], rows, labels=2)


def _calls(results: Results) -> list[str]:
    section, rows = results.section("calls"), []
    for key in next(iter(section.values()), {}):
        unit, scale = ("µs", US) if key.startswith(OPERATIONS) else ("ms", MS)
        rows.append([f"{key}, {unit}", *(figure(e.get(key), scale) for e in section.values())])
    note = (
        "Per 32-base pattern. Forward: one strand, unsorted. The others: "
        "both strands, sorted, one thread. Command: `rlzidx count` with one pattern."
    )
    return table("Defaults and single calls", note, ["Call", *section], rows)


def _appends(results: Results) -> list[str]:
    rows = [
        [name, str(entry["appends"]), *(figure(entry[key], MB) for key in ("bytes", "fresh_bytes"))]
        for name, entry in results.section("appends").items()
    ]
    note = "Built from the first of several equal portions, with the others appended one at a time."
    return table("Many appends", note, ["Collection", "Appends", "Size, MB", "Fresh, MB"], rows)


def _cost(cost: Entry) -> list[str]:
    times = [figure(cost[key]) for key in ("wall_seconds", "cpu_seconds")]
    return [*times, figure(cost["peak_bytes"], MB)]


def _growth(results: Results) -> list[str]:
    names, rows = growth_collections(results), []
    for tool in (OURS, *GROWTH_PEERS):
        builds = [results.section("build", name, tool) for name in names]
        cells = [f"{figure(b.get('bytes'), MB)} / {figure(b.get('cpu_seconds'))}" for b in builds]
        rows.append([tool, *cells])
    note = "Size in MB / build CPU time in seconds."
    return table("Growth with the number of genomes", note, ["Tool", *names], rows)


def growth_collections(results: Results) -> list[str]:
    growth = results.section("growth")
    return sorted(growth, key=lambda name: growth[name]["genomes"])


def _robustness(results: Results) -> list[str]:
    section = results.section("robustness")
    rows = [[f"{AS_GIVEN}, MB", *(figure(sizes[AS_GIVEN], MB) for sizes in section.values())]]
    for variant in list(next(iter(section.values()), {}))[1:]:
        rows.append([variant, *(figure(ratio(s[variant], s[AS_GIVEN])) for s in section.values())])
    note = (
        "Size relative to the input as given. A poor first sample is a copy of the real first "
        "sample, put in front of it: its first 5%, 100 shuffled pieces on random strands, or 90% N."
    )
    return table("Order, strand and a poor first sample", note, ["Input", *section], rows)


def _scale(results: Results) -> list[str]:
    rows = []
    for name, entry in results.section("scale").items():
        wall, _, peak = _cost(entry)
        sizes = [figure(entry["stats"][key], MB) for key in ("N", "n")]
        loads = (figure(entry[key], MS) for key in ("load_seconds", "load_unchecked_seconds"))
        queries = [
            " / ".join(figure(entry[workload(operation, m)], US) for operation in OPERATIONS)
            for m in LENGTHS
        ]
        build = [wall, figure(entry["generating_seconds"]), peak, figure(entry["bytes"], MB)]
        rows.append([name, *sizes, *build, " / ".join(loads), *queries])
    note = (
        "Streamed into `build_from_records` with every core. Wall time and peak memory include the "
        "generator. Load: with / without checksums. Queries: count / locate, µs, one thread."
    )
    header = ["Collection", "Mbp", "Dictionary, Mbp", "Wall, s", "Generating, s", "Peak, MB"]
    header += ["Size, MB", "Load, ms", *(f"m = {m}" for m in LENGTHS)]
    return table("Scale", note, header, rows)


def _large(results: Results) -> list[str]:
    builds = [
        (name, tool, entry)
        for name, tools in results.section("records").items()
        for tool, entry in tools.items()
    ]
    builds += [(name, OURS, entry) for name, entry in results.section("genome").items()]
    rows = []
    for name, tool, entry in builds:
        sizes = [figure(entry.get("stats", {}).get(key), MB) for key in ("N", "n", "r")]
        checked = figure(entry.get("checked_hits"))
        rows.append([name, tool, *sizes, *_cost(entry), figure(entry["bytes"], MB), checked])
    note = (
        "One run of the command. Records: one FASTA file of 250-base records, one thread. Genome: "
        "Mbp x haplotypes of a generated human-like genome, every core; regions and hits are "
        "checked against the FASTA."
    )
    header = ["Input", "Tool", "Mbp", "Dictionary, Mbp", "Phrases, millions", "Wall, s", "CPU, s"]
    header += ["Peak, MB", "Size, MB", "Hits checked"]
    return table("Many records, and a large genome", note, header, rows, labels=2)


def absent(results: Results) -> list[str]:
    where: dict[tuple[str, str], list[str]] = {}
    for name, entry in results.section("collections").items():
        if "status" in entry:
            where.setdefault(("collection", entry["status"]), []).append(name)
    for section in ("build", "parts"):
        for name, entries in results.section(section).items():
            for what, entry in entries.items():
                if "status" in entry:
                    where.setdefault((what, entry["status"]), []).append(name)
    lines = [f"- {what} ({', '.join(names)}): {why}" for (what, why), names in where.items()]
    return ["## Not measured", "\n".join(lines)] if lines else []
