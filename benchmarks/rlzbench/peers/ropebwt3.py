"""ropebwt3 (github.com/lh3/ropebwt3), with its default sampled suffix array."""

from collections.abc import Sequence
from pathlib import Path

from ..data.collection import Collection
from ..process import Run, run
from .base import Answer, Peer, run_less_startup


class Ropebwt3(Peer):
    name = "ropebwt3"
    programs = ("ropebwt3",)
    operations = ("count",)
    both_strands = True
    may_take_part = True

    def build(self, collection: Collection, folder: Path) -> Run:
        fasta = collection.joined_fasta
        bwt = run(["ropebwt3", "build", "-t1", "-m100m", "-do", "index.fmd", fasta], folder)
        return bwt.then(run(["ropebwt3", "ssa", "-t1", "-o", "index.ssa", "index.fmd"], folder))

    def search(self, folder: Path, operation: str, patterns: Sequence[bytes], work: Path) -> Answer:
        # `suffix` is a plain backward search; it found the whole pattern if it reached 0.
        command = ["ropebwt3", "suffix", str(folder / "index.fmd")]
        output, seconds, idle = run_less_startup(command, patterns, work)
        rows = (line.split("\t") for line in output.splitlines())
        hits = sum(int(count) for _, start, _, count in rows if start == "0")
        return Answer(seconds, hits, idle)
