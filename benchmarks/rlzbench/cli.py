"""Measure rlzidx beside the peers found on PATH, check that all give the same hits, and write
results.json, report.md and two plots to WORK/results/MODE. A run replaces only what it measures.
"""

import argparse
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from time import perf_counter

from .data import catalogue
from .data.collection import Collection
from .errors import BenchmarkError
from .machine import describe_machine
from .modes import FULL, QUICK, TINY
from .parts import build, calls, exact, extract, inexact, parallel, robustness, scale
from .peers import all_peers
from .peers.base import IndexCache
from .report import write_report
from .results import Results
from .suite import Suite, log

PARTS_PER_COLLECTION: dict[str, Callable[[Suite, Collection], None]] = {
    "build": build.measure,
    "exact": exact.measure,
    "extract": extract.measure,
    "calls": calls.measure,
    "inexact": inexact.measure,
    "parallel": parallel.measure,
    "robustness": robustness.measure,
}
PARTS_WITH_OWN_DATA: dict[str, Callable[[Suite], None]] = {
    "growth": build.measure_growth,
    "scale": scale.measure,
}
OWN_COLLECTION = "custom"


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parse(arguments)
    folder = options.work / "results" / options.mode.name
    folder.mkdir(parents=True, exist_ok=True)
    results = Results(folder / "results.json")
    try:
        with tempfile.TemporaryDirectory(dir=options.work, prefix="scratch-") as scratch:
            _measure(options, results, Path(scratch))
    except BenchmarkError as error:
        log(f"error: {error}")
        return 1
    print(write_report(results))
    return 0


def _measure(options: argparse.Namespace, results: Results, scratch: Path) -> None:
    mode, peers = options.mode, all_peers(options.work / "cache")
    own_files = {OWN_COLLECTION: options.fasta} if options.fasta else {}
    suite = Suite(
        mode=mode,
        work=options.work,
        data=options.data or options.work / "data",
        scratch=scratch,
        results=results,
        peers=[peers[name] for name in (mode.tools if options.tools is None else options.tools)],
        peer_indexes=IndexCache(options.rebuild, options.cached_only),
        own_files=own_files,
    )
    chosen = [*options.collections, *own_files]
    usual_parts = [*PARTS_PER_COLLECTION, *([] if chosen else PARTS_WITH_OWN_DATA)]
    for part in usual_parts if options.parts is None else options.parts:
        log(part)
        start = perf_counter()
        results.put("machine", entry=describe_machine())
        if part in PARTS_WITH_OWN_DATA:
            PARTS_WITH_OWN_DATA[part](suite)
        else:
            names = chosen or mode.part_collections.get(part, mode.collections)
            for collection in suite.collections(names):
                with suite.recording_absence("parts", collection.name, part):
                    PARTS_PER_COLLECTION[part](suite, collection)
        log(f"  {part} took {perf_counter() - start:.0f} s")


def _parse(arguments: Sequence[str] | None) -> argparse.Namespace:
    def absolute(path: str) -> Path:
        return Path(path).absolute()

    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog=catalogue.__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.set_defaults(mode=FULL, work=Path(__file__).parents[1] / "work", collections=[])
    modes = parser.add_mutually_exclusive_group()
    for mode, purpose in ((TINY, "seconds, offline: checks answers"), (QUICK, "about a minute")):
        modes.add_argument(
            f"--{mode.name}", dest="mode", action="store_const", const=mode, help=purpose
        )
    parts, tools = [*PARTS_PER_COLLECTION, *PARTS_WITH_OWN_DATA], list(all_peers(Path()))
    add = parser.add_argument
    add("--work", type=absolute, help="folder for all that is written (default: benchmarks/work)")
    add("--data", type=absolute, help="folder with the files named below (default: WORK/data)")
    add("--collections", nargs="+", metavar="NAME", help="measure these and not the usual ones")
    add("--fasta", nargs="+", type=absolute, help=f"your own genomes, as '{OWN_COLLECTION}'")
    add(
        "--parts",
        nargs="*",
        choices=parts,
        metavar="PART",
        help=f"any of {', '.join(parts)}; with none, only write the report",
    )
    add(
        "--tools",
        nargs="*",
        choices=tools,
        metavar="PEER",
        help=f"any of {', '.join(tools)}; with none, measure only rlzidx",
    )
    cache = parser.add_mutually_exclusive_group().add_argument
    cache("--rebuild", action="store_true", help="build and time the peers' indexes again")
    cache("--cached-only", action="store_true", help="skip peers whose index is not built yet")
    options = parser.parse_args(arguments)
    for name in options.collections:
        if not catalogue.is_known(name):
            parser.error(f"unknown collection {name!r}; see --help")
    for path in options.fasta or ():
        if not path.is_file():
            parser.error(f"{path} is not a file")
    return options
