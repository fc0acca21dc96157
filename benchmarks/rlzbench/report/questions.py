"""The tables of the searches that biologists bring: edits, maximal matches, genes and assays."""

from collections.abc import Iterator

from ..parts.edits import CASES, case_name
from ..parts.screen import BANDS
from ..results import Results
from .comparisons import SPREAD
from .markdown import MB, MS, NOTHING, US, figure, spread, table


def blocks(results: Results) -> Iterator[str]:
    for part in _edits, _mems, _screens, _assays, _repeats:
        yield from part(results)


def _edits(results: Results) -> list[str]:
    cases, rows = [case_name(*case) for case in CASES], []
    for name, tools in results.section("edits").items():
        for tool, entry in tools.items():
            rows.append([name, f"{tool}, µs", *(figure(entry[case]["top"], US) for case in cases)])
            if "ratio" in entry[cases[0]]:
                rows.append([name, f"{tool} / rlzidx", *(spread(entry[case]) for case in cases)])
    note = f"Per pattern with one substitution, both strands, one thread. {SPREAD}"
    return table("Edits", note, ["Collection", "Measure", *cases], rows, labels=2)


def _mems(results: Results) -> list[str]:
    rows = []
    for name, entry in results.section("mems").items():
        peer = entry.get("ropebwt3", {})
        times = [
            figure(seconds, US)
            for seconds in (entry["read_seconds"], peer.get("bottom"), peer.get("top"))
        ]
        long = ", ".join(
            f"{figure(t, 1e9)} at {int(n):,}" for n, t in entry["letter_seconds"].items()
        )
        rows.append([name, *times, spread(peer), long])
    note = (
        f"µs per 150-base read with 1 % errors, one thread; commands less their start-up. {SPREAD}"
    )
    header = [
        "Collection",
        "Library",
        "Command",
        "ropebwt3",
        "Ratio",
        "One long query, ns per letter",
    ]
    return table("Maximal matches", note, header, rows)


def _screens(results: Results) -> list[str]:
    rows, counts = [], "{close} / {found} / {placed} / {loci}"
    for name, tools in results.section("screen").items():
        for tool, entry in tools.items():
            bands = [counts.format_map(entry[band]) if band in entry else NOTHING for band in BANDS]
            rows.append([name, tool, figure(entry["seconds"]), spread(entry.get("speed")), *bands])
    note = (
        "The whole command on one thread, with its database made beforehand. By per cent identity: "
        "loci with BLAST's best gene and within one point of its identity and coverage / with that "
        "gene / with any gene / all those of `blastn -task blastn`, or of megablast where that "
        "would be too slow. A row's loci come from the command that it times."
    )
    header = ["Collection", "Tool", "Time, s", "Speed / megablast", *BANDS]
    return table("Screening for genes", note, header, rows, labels=2)


def _assays(results: Results) -> list[str]:
    section, rows = results.section("assay"), []
    for name, entry in section.items():
        costs = (
            figure(entry["wall_seconds"]),
            figure(entry["peak_bytes"], MB),
            figure(entry["page_bytes"], 1e-3),
        )
        rows.append(
            [name, str(entry["assays"]), *costs, *(f"{n:,}" for n in entry["statuses"].values())]
        )
    statuses: dict[str, int] = next((entry["statuses"] for entry in section.values()), {})
    note = "The whole command with `--html`, every core. ARTIC V4.1, or 515F and 806R on ssu."
    return table(
        "Assays", note, ["Collection", "Assays", "Time, s", "Peak, MB", "Page, kB", *statuses], rows
    )


def _repeats(results: Results) -> list[str]:
    rows = [
        [
            name,
            figure(own["small"], MS),
            figure(own["large"], MS),
            figure(own["large"] / own["small"]),
        ]
        for name, own in results.section("repeats").items()
    ]
    note = "Generated. A ratio near 10 is linear, and one near 100 quadratic."
    return table("Repeats", note, ["Query", "ms", "Ten times the letters, ms", "Ratio"], rows)
