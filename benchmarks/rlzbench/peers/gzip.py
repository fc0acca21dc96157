"""The collection as one gzipped FASTA file, headers included: what an index has to undercut."""

from pathlib import Path

from xopen import xopen

from ..data.collection import Collection
from ..process import Run, run
from .base import Peer

GZIPPED = "genomes.fa.gz"


class Gzip(Peer):
    name = "gzip"
    programs = ("gzip", "zcat")

    def build(self, collection: Collection, folder: Path) -> Run:
        plain = (folder / GZIPPED).with_suffix("")
        with plain.open("wb") as out:
            for path in collection.files:
                with xopen(path, "rb", threads=0) as lines:
                    out.writelines(line if line[-1:] == b"\n" else line + b"\n" for line in lines)
        return run(["gzip", "-n", plain], folder)
