"""Screening for ResFinder's genes: the command's time, and its loci beside those of `blastn`."""

from collections import defaultdict
from collections.abc import Iterable
from functools import partial
from pathlib import Path

import rlzidx

from ..data import carriers, debian
from ..data.collection import Collection
from ..data.fasta import Record, write_fasta
from ..files import kept
from ..peers.aligners import Alignment, Blast, Minimap2
from ..process import run
from ..release import CURRENT
from ..results import OURS, Entry
from ..rounds import alternate, compare
from ..suite import Suite

BANDS = {"80-90": (80, 90), "90-100": (90, 101)}  # of identity
LARGEST_FOR_BLASTN = 100_000_000  # bases; beyond, megablast's loci are the standard


def measure(suite: Suite, collection: Collection) -> None:
    genes = [(str(number), gene) for number, (_, gene) in enumerate(_genes(suite))]
    path, fasta = suite.index_path(collection), write_fasta(suite.scratch / "genes.fa", genes)
    with rlzidx.load(path) as index:
        best, every = (_alignments(index, genes, all_alleles) for all_alleles in (False, True))
    command = CURRENT.command(
        "screen", path, "-t", 1, "-f", fasta, "-o", suite.scratch / "loci.tsv"
    )
    entries: dict[str, Entry] = {
        OURS: {"seconds": run(command, suite.scratch).wall_seconds, "loci": len(best)}
    }
    found, standard = {OURS: every}, None
    for peer, folder in suite.peer_folders(
        collection, lambda peer: "screen" in peer.operations
    ).items():
        if isinstance(peer, Minimap2):
            seconds, found[peer.name] = peer.screen(folder, fasta)
            entries[peer.name] = {"seconds": seconds}
        elif isinstance(peer, Blast):
            is_small = collection.bases <= LARGEST_FOR_BLASTN
            rounds = alternate(
                suite.mode.build_rounds if is_small else 1,
                partial(peer.screen, folder, fasta, "megablast"),
                lambda: (run(command, suite.scratch).wall_seconds, every),
            )
            speed = compare([(theirs[0], ours[0]) for theirs, ours in rounds])
            entries[OURS]["seconds"] = speed["bottom"]
            entries["megablast"] = {"seconds": speed["top"], "speed": speed}
            standard = found["megablast"] = rounds[0][0][1]
            if is_small:
                seconds, standard = peer.screen(folder, fasta, "blastn")
                entries["blastn"] = {"seconds": seconds}
    for tool, alignments in found.items() if standard is not None else ():
        entries[tool] |= _agreement(standard or [], alignments)
    for tool, entry in entries.items():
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


def _write(records: Iterable[Record], path: Path) -> None:
    write_fasta(path, records)


def _genes(suite: Suite) -> list[Record]:
    if suite.mode.invented_genes:
        return carriers.invented_genes(suite.mode.invented_genes)
    return debian.resistance_genes(suite.work / "downloads")


def _alignments(index: rlzidx.Index, genes: list[Record], all_alleles: bool) -> list[Alignment]:
    loci = index.screen([gene for _, gene in genes], all_alleles=all_alleles)
    columns = loci.query, loci.sequence, loci.start, loci.end, loci.identity, loci.coverage
    return list(map(Alignment, *(column.tolist() for column in columns)))


def _overlap(one: Alignment, other: Alignment) -> bool:
    shorter = min(one.end - one.start, other.end - other.start)
    return 2 * (min(one.end, other.end) - max(one.start, other.start)) > shorter


def _agreement(standard: list[Alignment], found: list[Alignment]) -> Entry:
    """By band: the standard's loci, those found with its best gene, and those within one point."""
    loci: dict[int, list[Alignment]] = defaultdict(list)
    for item in sorted(standard, key=lambda item: -item.identity * (item.end - item.start)):
        if not any(_overlap(item, better) for better in loci[item.sequence]):
            loci[item.sequence].append(item)
    by_pair: dict[tuple[int, int], list[Alignment]] = defaultdict(list)
    for item in found:
        by_pair[item.gene, item.sequence].append(item)
    entry = {band: {"loci": 0, "found": 0, "close": 0} for band in BANDS}
    for locus in (locus for own in loci.values() for locus in own):
        (counts,) = (
            entry[band]
            for band, (low, high) in BANDS.items()
            if low <= round(locus.identity, 2) < high
        )
        same = [item for item in by_pair[locus.gene, locus.sequence] if _overlap(item, locus)]
        counts["loci"] += 1
        counts["found"] += bool(same)
        counts["close"] += any(
            max(abs(item.identity - locus.identity), abs(item.coverage - locus.coverage)) <= 1
            for item in same
        )
    return entry
