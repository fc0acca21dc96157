"""AGC (github.com/refresh-bio/agc), an archive that cannot be searched: the floor for size."""

import shutil
from itertools import islice
from pathlib import Path

from ..data.collection import Collection
from ..data.fasta import read_fasta, write_fasta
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
        write_fasta(reference, islice(read_fasta(collection.joined_fasta), 1))
        with collection.joined_fasta.open("rb") as joined, others.open("wb") as out:
            joined.seek(reference.stat().st_size)
            shutil.copyfileobj(joined, out)
        done = run([*command, "-c", reference, others], folder)
        reference.unlink()
        others.unlink()
        return done

    def unpack_command(self, folder: Path) -> Command:
        return ["agc", "getcol", "-t", "1", folder / "index.agc"]
