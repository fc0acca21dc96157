"""The collection as one gzipped FASTA file, headers included: what an index has to undercut."""

from pathlib import Path

from ..data.collection import Collection
from ..process import Run, run
from .base import Peer

GZIPPED = "genomes.fa.gz"


class Gzip(Peer):
    name = "gzip"
    programs = ("gzip", "zcat")

    def build(self, collection: Collection, folder: Path) -> Run:
        plain = collection.write_whole((folder / GZIPPED).with_suffix(""))
        return run(["gzip", "-n", plain], folder)
