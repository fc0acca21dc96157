"""Calls beside the plain screen, types beside BLAST, and variants beside minimap2. One thread."""

import csv
import shutil
from functools import partial
from pathlib import Path

import numpy as np

import rlzidx

from ..data.collection import Collection
from ..data.fasta import read_fasta, write_fasta
from ..data.patterns import diverge
from ..errors import Unavailable, check_equal
from ..process import Command, run
from ..release import CURRENT
from ..rounds import alternate, compare, compare_runs
from ..suite import Suite
from .screen import write_genes

BLASTED = 20  # genomes
ALIGNED = 1000
SPIKE = "ATGTTTGTTTTTCTTGTTTT", "TTATGTGTAATGTAATTTGA", 3822  # primers at its ends, and its length
# As the `mlst` program runs it, with the genome as the query.
BLAST_OPTIONS = "-ungapped -dust no -word_size 32 -max_target_seqs 100000 -perc_identity 95"


def require(*programs: str) -> None:
    for program in programs:
        if not shutil.which(program):
            raise Unavailable(f"missing: {program} is not on PATH")


def measure_calls(suite: Suite, collection: Collection) -> None:
    screen = partial(
        CURRENT.screen, suite.index_path(collection), write_genes(suite), suite.scratch / "out.tsv"
    )
    runs = alternate(suite.mode.rounds, partial(screen, "--calls"), screen)
    entry = compare_runs(runs)["wall_seconds"]
    suite.results.put("tasks", collection.name, "screen --calls / screen, time", entry=entry)


def measure_types(suite: Suite, collection: Collection) -> None:
    require("blastn", "makeblastdb")
    folder, index = suite.scratch, suite.index_path(collection)
    scheme = suite.sources.get("scheme") or _invented_scheme(collection, folder / "scheme")
    alleles = [own for path in sorted(scheme.glob("*.tfa")) for own in read_fasta(path)]
    write_fasta(folder / "alleles.fa", alleles)
    run(["makeblastdb", "-dbtype", "nucl", "-in", "alleles.fa", "-out", "alleles"], folder)
    files, found = collection.files[:BLASTED], {}

    def blast() -> float:
        seconds = 0.0
        for path in files:
            command: Command = ["blastn", "-db", "alleles", "-query", path, *BLAST_OPTIONS.split()]
            done = run([*command, "-evalue", "1e-20", "-outfmt", "6 sseqid slen nident"], folder)
            rows = map(str.split, done.output.splitlines())
            found[path] = {name for name, length, equal in rows if length == equal}
            seconds += done.wall_seconds
        return seconds * len(collection.files) / len(files)

    def ours() -> float:
        command = CURRENT.command("mlst", index, "--scheme", scheme, "-t", 1, "-o", "types.tsv")
        return run(command, folder).wall_seconds

    entry = compare(alternate(suite.mode.build_rounds, blast, ours))
    if len(collection.files) > 1:
        with (folder / "types.tsv").open() as lines:
            for path, row in zip(files, csv.DictReader(lines, delimiter="\t"), strict=False):
                cells = list(row.items())[2:]
                exact = {
                    f"{n}_{own}" for n, cell in cells for own in cell.split(",") if own.isdigit()
                }
                check_equal(exact, found[path], f"the exact alleles of {path.name}")
    suite.results.put("tasks", collection.name, "BLAST by genome / mlst, time", entry=entry)


def _invented_scheme(collection: Collection, folder: Path) -> Path:
    folder.mkdir(exist_ok=True)
    rng, longest = np.random.default_rng(0), int(collection.lengths.argmax())
    for locus, start in enumerate(np.linspace(0, collection.lengths[longest] - 450, 7, dtype=int)):
        first = collection.bases_at(longest, start, start + 450)
        alleles = dict.fromkeys([first, *(diverge(first, 0.01, rng) for _ in range(50))])
        records = [(f"g{locus}_{number}", own) for number, own in enumerate(alleles, 1)]
        write_fasta(folder / f"g{locus}.tfa", records)
    return folder


def measure_variants(suite: Suite, collection: Collection) -> None:
    """Of spike where there is one, or else of the first sequence's start."""
    require("minimap2")
    folder, path = suite.scratch, suite.index_path(collection)
    with rlzidx.load(path) as index:
        sequence, start, end = _gene_in(index)
        write_fasta(folder / "reference.fa", [("reference", index.extract(sequence).encode())])
        write_fasta(folder / "gene.fa", [("gene", index.extract(sequence, start, end).encode())])
        step = max(1, len(index.sequences) // ALIGNED)
        part = [(str(n), index.extract(n).encode()) for n in range(0, len(index.sequences), step)]
    write_fasta(folder / "part.fa", part)
    theirs: Command = ["minimap2", "-t1", "-cx", "asm20", "--cs", "reference.fa", "part.fa"]
    ours = CURRENT.command("variants", path, "-f", "gene.fa", "--cds", "-t", 1)
    runs = alternate(
        suite.mode.build_rounds, partial(run, theirs, folder), partial(run, ours, folder)
    )
    scale = len(collection.lengths) / len(part)
    entry = compare([(top.wall_seconds * scale, own.wall_seconds) for top, own in runs])
    entry["peak_bytes"] = max(own.peak_bytes for _, own in runs)
    suite.results.put("tasks", collection.name, "minimap2 / variants --cds, time", entry=entry)


def _gene_in(index: rlzidx.Index) -> tuple[int, int, int]:
    products = index.amplicons(*SPIKE[:2])
    whole = products[(products.length == SPIKE[2]) & (products.strand > 0)]
    for sequence, start, end in zip(whole.sequence, whole.start, whole.end, strict=True):
        if not index.extract(int(sequence)).upper().strip("ACGT").strip("N").strip("ACGT"):
            return int(sequence), int(start), int(end)
    return 0, 0, min(999, index.sequences[0].length)
