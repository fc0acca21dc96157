"""Measure rlzidx beside the peers found on PATH, check that all give the same hits, and write
results.json, report.md and two plots to WORK/results/MODE. A run replaces only what it measures.
The peers' indexes are kept in WORK, and rlzidx's own are built anew by every run.

  --baseline PYTHON --targets --collections spn    print just the table of targets
  --results benchmarks/published --parts           draw the published report and plots again
"""

import argparse
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from time import perf_counter

from .data import catalogue
from .data.collection import Collection
from .data.genome import Genome
from .errors import BenchmarkError
from .machine import describe_machine
from .modes import FULL, QUICK, TINY, Mode
from .parts import (
    append,
    assay,
    baseline,
    baseline_search,
    build,
    calls,
    editing,
    edits,
    exact,
    extract,
    genes,
    genome,
    inexact,
    mems,
    nearest,
    packed,
    parallel,
    reads,
    records,
    repeats,
    robustness,
    scale,
    screen,
    threads,
)
from .peers import all_peers
from .peers.base import IndexCache
from .peers.baseline import Baseline
from .report import targets, write_report
from .results import Results
from .suite import Suite, log

PARTS_PER_COLLECTION: dict[str, Callable[[Suite, Collection], None]] = {
    "peers": build.build_peers,
    "build": build.measure,
    "exact": exact.measure,
    "baseline-build": baseline.measure_build,
    "baseline-search": baseline_search.measure,
    "baseline-lengths": baseline_search.measure_lengths,
    "baseline-screen": baseline.measure_screen,
    "baseline-pack": baseline.measure_pack,
    "threads": threads.measure,
    "reads": reads.measure,
    "extract": extract.measure,
    "packed": packed.measure,
    "calls": calls.measure,
    "inexact": inexact.measure,
    "edits": edits.measure,
    "mems": mems.measure,
    "screen": screen.measure,
    "gene-calls": genes.measure_calls,
    "types": genes.measure_types,
    "variants": genes.measure_variants,
    "nearest": nearest.measure,
    "editing": editing.measure_edits,
    "shards": editing.measure_shards,
    "parallel": parallel.measure,
    "append": append.measure_one,
    "appends": append.measure_many,
    "robustness": robustness.measure,
}
PARTS_WITH_OWN_DATA: dict[str, Callable[[Suite], None]] = {
    "growth": build.measure_growth,
    "scale": scale.measure,
    "carriers": screen.measure_generated,
    "assay": assay.measure,
    "records": records.measure,
    "repeats": repeats.measure,
    "many-shards": editing.measure_many_shards,
    "genome": genome.measure,
}
OWN_COLLECTION = "custom"
# The parts of --targets, each with the collections on which it has a target; None is all of them.
TARGET_PARTS: dict[str, tuple[str, ...] | None] = {
    "baseline-search": None,
    "baseline-screen": ("spn", "saureus"),
    "baseline-pack": ("spn",),
    "baseline-build": ("spn",),
}
# These are added for the peer that they need, if --tools names it.
TARGET_PARTS_OF_PEERS: dict[str, dict[str, tuple[str, ...]]] = {
    "move-r-rlzsa": {"exact": targets.MANY_HITS},
    "blast": {"screen": ("spn", "saureus")},
    "mbgc": {"packed": ("spn",)},
}


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parse(arguments)
    name = "targets" if options.targets else options.mode.name
    folder = options.results or options.work / "results" / name
    for needed in (options.work, folder):
        needed.mkdir(parents=True, exist_ok=True)
    if options.targets and not options.results:
        # The table would otherwise mix in figures of code that has since changed.
        (folder / "results.json").unlink(missing_ok=True)
    results = Results(folder / "results.json")
    try:
        with tempfile.TemporaryDirectory(dir=options.work, prefix="scratch-") as scratch:
            _measure(options, results, Path(scratch))
    except BenchmarkError as error:
        log(f"error: {error}")
        return 1
    print("\n\n".join(targets.blocks(results)) if options.targets else write_report(results))
    return 0


def _measure(options: argparse.Namespace, results: Results, scratch: Path) -> None:
    mode, known = _mode(options), all_peers(options.work / "cache")
    usual_tools = () if options.targets else mode.tools
    peers = [known[name] for name in (usual_tools if options.tools is None else options.tools)]
    earlier = Baseline(options.baseline) if options.baseline else None
    if earlier:
        peers.append(earlier)
        results.put("baseline", entry={"version": earlier.version})
    own_files = {OWN_COLLECTION: options.fasta} if options.fasta else {}
    suite = Suite(
        mode=mode,
        work=options.work,
        data=options.data or options.work / "data",
        scratch=scratch,
        results=results,
        peers=peers,
        baseline=earlier,
        peer_indexes=IndexCache(options.rebuild, options.cached_only),
        own_files=own_files,
        sources={
            name: path for name in (*catalogue.LARGE, "scheme") if (path := getattr(options, name))
        },
    )
    for part, names in _plan(options, [*options.collections, *own_files]).items():
        log(part)
        start = perf_counter()
        # By part, since the parts of one file may be run on several machines.
        results.put("machines", part, entry=describe_machine())
        if part in PARTS_WITH_OWN_DATA:
            PARTS_WITH_OWN_DATA[part](suite)
        else:
            for collection in suite.collections(names):
                _run_part(part, suite, collection)
                for narrowed, leading in suite.leading_parts():
                    _run_part(part, narrowed, leading)
        log(f"  {part} took {perf_counter() - start:.0f} s")


def _plan(options: argparse.Namespace, chosen: list[str]) -> dict[str, Sequence[str]]:
    """The parts to run, each with its collections."""
    mode: Mode = options.mode
    if options.targets and options.parts is None:
        parts = dict(TARGET_PARTS)
        for tool in options.tools or ():
            parts |= TARGET_PARTS_OF_PEERS.get(tool, {})
        names = chosen or mode.collections
        return {
            part: [name for name in names if not own or name in own or name not in FULL.collections]
            for part, own in parts.items()
        }
    usual = [*PARTS_PER_COLLECTION, *([] if chosen else PARTS_WITH_OWN_DATA)]
    usual.remove("peers")  # Each part builds the peers that it needs.
    return {
        part: chosen or mode.part_collections.get(part, mode.collections)
        for part in (usual if options.parts is None else options.parts)
    }


def _run_part(part: str, suite: Suite, collection: Collection) -> None:
    keys = ("parts", collection.name, part)
    with suite.recording_absence(*keys):
        PARTS_PER_COLLECTION[part](suite, collection)
        suite.results.put(*keys, entry={})  # An earlier run may have recorded it as absent.


def _mode(options: argparse.Namespace) -> Mode:
    mode: Mode = options.mode
    sized = Genome(
        options.genome_mbp or mode.genome.megabases, options.haplotypes or mode.genome.haplotypes
    )
    mode = replace(mode, peer_minutes=options.peer_minutes or mode.peer_minutes)
    return replace(mode, genome=sized, rounds=options.rounds or mode.rounds)


def _parse(arguments: Sequence[str] | None) -> argparse.Namespace:
    def absolute(path: str) -> Path:
        return Path(path).absolute()

    def positive(text: str) -> int:
        if int(text) < 1:
            raise ValueError(text)
        return int(text)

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
    add("--results", type=absolute, metavar="DIR", help="for results.json, the report and plots")
    add("--spn", type=absolute, metavar="DIR", help="the folder of spn's FASTA files")
    add("--sc2", type=absolute, metavar="PATH", help="sc2's FASTA file or checkout")
    add("--scheme", type=absolute, metavar="DIR", help="for the part types; else one is invented")
    add("--targets", action="store_true", help="measure and print only the targets; no usual peers")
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
    add(
        "--baseline",
        type=absolute,
        metavar="PYTHON",
        help="the interpreter of an environment with another rlzidx, to measure side by side",
    )
    add("--rounds", type=positive, metavar="N", help="rounds of a comparison; builds get half")
    add("--peer-minutes", type=positive, metavar="N", help="for a peer's build (default: 30)")
    add("--genome-mbp", type=positive, metavar="N", help="size of the genome part's genome")
    add("--haplotypes", type=positive, metavar="N", help="haplotypes in the genome part")
    cache = parser.add_mutually_exclusive_group().add_argument
    cache("--rebuild", action="store_true", help="build and time the peers' indexes again")
    cache("--cached-only", action="store_true", help="skip peers whose index is not built yet")
    options = parser.parse_args(arguments)
    for name in options.collections:
        if not catalogue.is_known(name):
            parser.error(f"unknown collection {name!r}; see --help")
    for path in (*(options.fasta or ()), options.baseline):
        if path and not path.is_file():
            parser.error(f"{path} is not a file")
    for path in (options.spn, options.sc2, options.scheme):
        if path and not path.exists():
            parser.error(f"{path} does not exist")
    if options.targets and not options.baseline and options.parts is None:
        parser.error("--targets needs --baseline")
    return options
