"""Bgzipped FASTA read through pysam, the usual way to keep genomes small and extract from them."""

import importlib.util
import sys
from pathlib import Path

from ..data.collection import Collection
from ..errors import Unavailable
from ..process import Run, run
from .base import Peer

FASTA = "genomes.fa.gz"
COMPRESS = "import sys, pysam; pysam.tabix_compress(*sys.argv[1:]); pysam.faidx(sys.argv[2])"


class Bgzf(Peer):
    name = "pysam"

    def require(self, collection: Collection) -> None:
        if importlib.util.find_spec("pysam") is None:
            raise Unavailable("missing: pysam is not installed")

    def build(self, collection: Collection, folder: Path) -> Run:
        return run([sys.executable, "-c", COMPRESS, collection.joined_fasta, FASTA], folder)
