"""Bowtie 1, which finds every ungapped alignment with up to three mismatches."""

from collections.abc import Sequence
from pathlib import Path

from ..data.collection import Collection
from ..process import Run, run
from .base import Answer, Peer, run_less_startup


class Bowtie(Peer):
    name = "bowtie"
    programs = ("bowtie", "bowtie-build")
    operations = ("align",)
    skips_ambiguous = True
    max_collection_bases = 200_000_000

    def build(self, collection: Collection, folder: Path) -> Run:
        # The index is the same, but the default --dcv 1024 takes minutes on ten similar genomes.
        options = ["-q", "--noauto", "--dcv", "16", "--bmaxdivn", "1"]
        return run(["bowtie-build", *options, collection.joined_fasta, "index"], folder)

    def align(self, folder: Path, patterns: Sequence[bytes], mismatches: int, work: Path) -> Answer:
        command = ["bowtie", "-p", "1", "-v", str(mismatches), "-a", "-f", "--quiet"]
        command += ["--suppress", "5,6,7", "-x", str(folder / "index")]
        output, seconds, idle = run_less_startup(command, patterns, work)
        return Answer(seconds, output.count("\n"), idle)
