"""Screening for ResFinder's genes: the command's time, and its loci beside those of `blastn`.

Every tool is scored on the output of a run that was timed.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from statistics import median

import rlzidx

from ..data import carriers, debian
from ..data.collection import Collection
from ..data.fasta import Record, write_fasta
from ..errors import Unavailable
from ..files import kept
from ..peers.aligners import Alignment, Blast, Minimap2
from ..release import CURRENT
from ..results import OURS, Entry
from ..rounds import all_in_turn, compare
from ..suite import Suite

BANDS = {"80-90": (80, 90), "90-100": (90, 101)}  # of identity
LARGEST_FOR_BLASTN = 100_000_000  # bases; beyond, megablast's loci are the standard
MODES = {OURS: (), f"{OURS} --all": ("--all",)}  # the flags of each

Outcome = tuple[float, list[Alignment]]  # the wall time, and what was found


def measure(suite: Suite, collection: Collection) -> None:
    path, fasta = suite.index_path(collection), write_genes(suite)
    numbers, is_small = _sequence_numbers(path), collection.bases <= LARGEST_FOR_BLASTN
    sides: dict[str, Callable[[], Outcome]] = {
        mode: partial(_screen, path, fasta, flags, numbers) for mode, flags in MODES.items()
    }
    runs: dict[str, list[Outcome]] = {}
    peers = suite.peer_folders(collection, lambda peer: "screen" in peer.operations)
    for peer, folder in peers.items():
        if isinstance(peer, Minimap2):
            runs[peer.name] = [peer.screen(folder, fasta)]
        elif isinstance(peer, Blast):
            sides["megablast"] = partial(peer.screen, folder, fasta, "megablast")
            if is_small:
                runs["blastn"] = [peer.screen(folder, fasta, "blastn")]
    rounds = [all_in_turn(n, sides) for n in range(suite.mode.build_rounds if is_small else 1)]
    runs = {side: [outcomes[side] for outcomes in rounds] for side in sides} | runs
    standard = runs.get("blastn") or runs.get("megablast")
    for tool, outcomes in runs.items():
        entry: Entry = {
            "seconds": median(seconds for seconds, _ in outcomes),
            "alignments": len(outcomes[0][1]),
        }
        if standard:
            entry |= _agreement(standard[0][1], outcomes[0][1])
        if tool in MODES and "megablast" in sides:
            entry["speed"] = compare([(own["megablast"][0], own[tool][0]) for own in rounds])
        suite.results.put("screen", collection.name, tool, entry=entry)


def measure_generated(suite: Suite) -> None:
    """The same on contigs with genes at known identities, and on many bacteria that carry some."""
    genes, spec = _genes(suite), suite.mode.carriers
    makers = {
        f"planted-{suite.mode.planted}": carriers.planted(genes, suite.mode.planted),
        f"carriers-{spec.count}": carriers.carriers(
            genes, spec, suite.work / "cache" / "synthetic"
        ),
    }
    for name, records in makers.items():
        suite.own_files[name] = [
            kept(suite.work / "collections" / f"{name}.fa", partial(_write, records))
        ]
    for collection in suite.collections(makers):
        measure(suite, collection)


def write_genes(suite: Suite) -> Path:
    """Named by number."""
    genes = [(str(number), gene) for number, (_, gene) in enumerate(_genes(suite))]
    return write_fasta(suite.scratch / "genes.fa", genes)


def _write(records: Iterable[Record], path: Path) -> None:
    write_fasta(path, records)


def _genes(suite: Suite) -> list[Record]:
    if suite.mode.invented_genes:
        return carriers.invented_genes(suite.mode.invented_genes)
    return debian.resistance_genes(suite.work / "downloads")


def _sequence_numbers(path: Path) -> dict[tuple[str, str], int]:
    """By sample and name, which is how the command's table gives a sequence."""
    with rlzidx.load(path) as index:
        numbers = {(info.sample, info.name): n for n, info in enumerate(index.sequences)}
        if len(numbers) < len(index.sequences):
            raise Unavailable("cannot be scored: a sample has two sequences of one name")
    return numbers


def _screen(
    path: Path, genes: Path, flags: tuple[str, ...], numbers: dict[tuple[str, str], int]
) -> Outcome:
    table = genes.with_name("loci.tsv")
    seconds = CURRENT.screen(path, genes, table, *flags).wall_seconds
    with table.open(encoding="utf-8", errors="surrogateescape") as lines:
        columns = next(lines).split()
        rows = (dict(zip(columns, line.split("\t"), strict=True)) for line in lines)
        return seconds, [
            Alignment(
                int(row["query"]),
                numbers[row["sample"], row["sequence"]],
                int(row["start"]) - 1,
                int(row["end"]),
                float(row["identity"]),
                float(row["coverage"]),
            )
            for row in rows
        ]


def _overlap(one: Alignment, other: Alignment) -> bool:
    shorter = min(one.end - one.start, other.end - other.start)
    return 2 * (min(one.end, other.end) - max(one.start, other.start)) > shorter


def _agreement(standard: list[Alignment], found: list[Alignment]) -> Entry:
    """By band: the standard's loci, and those of them that are `placed` by any gene, `found` with
    the standard's best gene, and `close`: with that gene, and within one point."""
    loci: dict[int, list[Alignment]] = defaultdict(list)
    for item in sorted(standard, key=lambda item: -item.identity * (item.end - item.start)):
        if not any(_overlap(item, better) for better in loci[item.sequence]):
            loci[item.sequence].append(item)
    by_sequence: dict[int, list[Alignment]] = defaultdict(list)
    for item in found:
        by_sequence[item.sequence].append(item)
    entry = {band: {"loci": 0, "placed": 0, "found": 0, "close": 0} for band in BANDS}
    for locus in (locus for own in loci.values() for locus in own):
        (counts,) = (
            entry[band]
            for band, (low, high) in BANDS.items()
            if low <= round(locus.identity, 2) < high
        )
        there = [item for item in by_sequence[locus.sequence] if _overlap(item, locus)]
        same = [item for item in there if item.gene == locus.gene]
        counts["loci"] += 1
        counts["placed"] += bool(there)
        counts["found"] += bool(same)
        counts["close"] += any(
            max(abs(item.identity - locus.identity), abs(item.coverage - locus.coverage)) <= 1
            for item in same
        )
    return entry
