"""BLAST and minimap2, as people run them to find genes in genomes."""

from pathlib import Path
from typing import NamedTuple

from ..data.collection import Collection
from ..process import Command, Run, run
from .base import Peer

THRESHOLD = 80  # per cent, of identity and of coverage


class Alignment(NamedTuple):
    """Numbers stand for the gene and the sequence. Positions are 0-based and half-open."""

    gene: int
    sequence: int
    start: int
    end: int
    identity: float
    coverage: float


class Blast(Peer):
    name = "blast"
    programs = ("blastn", "makeblastdb")
    operations = ("screen",)

    def build(self, collection: Collection, folder: Path) -> Run:
        return run(
            ["makeblastdb", "-dbtype", "nucl", "-in", collection.joined_fasta, "-out", "db"], folder
        )

    def screen(self, folder: Path, genes: Path, task: str) -> tuple[float, list[Alignment]]:
        """The wall time, and the alignments that reach the thresholds. Settings as in abricate."""
        command: Command = ["blastn", "-task", task, "-db", "db", "-query", genes, "-dust", "no"]
        limits: Command = [
            "-perc_identity",
            THRESHOLD,
            "-evalue",
            "1e-10",
            "-max_target_seqs",
            10**6,
        ]
        form = "6 qseqid sseqid sstart send pident qstart qend qlen"
        done, found = run([*command, *limits, "-outfmt", form], folder), []
        for line in done.output.splitlines():
            gene, sequence, first, last, identity, gene_first, gene_last, length = map(
                float, line.split()
            )
            if (coverage := 100 * (gene_last - gene_first + 1) / length) >= THRESHOLD:
                span = int(min(first, last)) - 1, int(max(first, last))
                found.append(Alignment(int(gene), int(sequence), *span, identity, coverage))
        return done.wall_seconds, found


class Minimap2(Peer):
    name = "minimap2"
    programs = ("minimap2",)
    operations = ("screen",)

    def build(self, collection: Collection, folder: Path) -> Run:
        return run(["minimap2", "-t1", "-d", "index.mmi", collection.joined_fasta], folder)

    def screen(self, folder: Path, genes: Path) -> tuple[float, list[Alignment]]:
        """As for BLAST. Every copy is wanted, so no seed counts as too frequent."""
        options: Command = ["-t1", "-c", "-N", 10**5, "-p", "0.1", "-f", 10**5]
        done, found = run(["minimap2", *options, "index.mmi", genes], folder), []
        for fields in map(str.split, done.output.splitlines()):
            gene, length, first, last, sequence, _, start, end, equal, columns = map(
                int, fields[:4] + fields[5:11]
            )
            identity, coverage = 100 * equal / columns, 100 * (last - first) / length
            if min(identity, coverage) >= THRESHOLD:
                found.append(Alignment(gene, sequence, start, end, identity, coverage))
        return done.wall_seconds, found
