"""MBGC (github.com/kowallus/mbgc) in its best mode: an archive of bacteria, with no search."""

import tempfile
from pathlib import Path

from ..data.collection import Collection
from ..process import Command, Run, run
from .base import Peer

ARCHIVE = "index.mbgc"


class Mbgc(Peer):
    name = "mbgc"
    programs = ("mbgc",)
    operations = ("unpack", "pack")  # "pack": its build is timed in turn with ours.

    def build(self, collection: Collection, folder: Path) -> Run:
        with tempfile.TemporaryDirectory() as scratch:
            listing = Path(scratch, "files.txt")
            listing.write_text("".join(f"{path}\n" for path in collection.files))
            # Given a list of one file, it would take all of that file for the reference.
            source: Command = [listing] if collection.files[1:] else ["-i", collection.files[0]]
            # Without -L it refuses ragged lines. It then drops their layout, as rlzidx does.
            flags: Command = ["-m", 3, "-t", 1, "-I", "-L", "-f"]
            return run(["mbgc", "c", *flags, *source, ARCHIVE], folder)

    def unpack_command(self, folder: Path) -> Command:
        return ["mbgc", "d", "-t", 1, folder / ARCHIVE, "-"]
