"""The collection as one FASTA file under `xz -9`: the floor for size where genomes are short."""

from pathlib import Path

from ..data.collection import Collection
from ..process import Command, Run, run
from .base import Peer


class Xz(Peer):
    name = "xz"
    programs = ("xz",)
    operations = ("unpack",)
    max_collection_bases = 40_000_000  # It takes a second or more for each million.

    def build(self, collection: Collection, folder: Path) -> Run:
        return run(["xz", "-9", "-T1", collection.write_whole(folder / "genomes.fa")], folder)

    def unpack_command(self, folder: Path) -> Command:
        return ["xz", "-dc", "-T1", folder / "genomes.fa.xz"]
