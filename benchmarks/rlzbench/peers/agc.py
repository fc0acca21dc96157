"""AGC (github.com/refresh-bio/agc), an archive that cannot be searched: the floor for size."""

from pathlib import Path

from ..data.collection import Collection
from ..process import Command, Run, run
from .base import Peer


class Agc(Peer):
    name = "agc"
    programs = ("agc",)
    operations = ("unpack",)

    def build(self, collection: Collection, folder: Path) -> Run:
        command = ["agc", "create", "-t", "1", "-a", "-o", "index.agc"]
        if len(collection.files) > 1:
            return run([*command, *collection.files], folder)
        # AGC compresses against its first file, so that file must hold one genome, not all.
        reference, others = folder / "reference.fa", folder / "others.fa"
        first, mark, rest = collection.joined_fasta.read_bytes().partition(b"\n>")
        reference.write_bytes(first + b"\n")
        others.write_bytes(mark[1:] + rest)
        done = run([*command, "-c", reference, others], folder)
        reference.unlink()
        others.unlink()
        return done

    def unpack_command(self, folder: Path) -> Command:
        return ["agc", "getcol", "-t", "1", folder / "index.agc"]
