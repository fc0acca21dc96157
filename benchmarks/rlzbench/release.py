"""An installed rlzidx, run through its command: the one under test, or a baseline."""

import sys
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from .process import Command, Run, run


@dataclass(frozen=True)
class Release:
    python: tuple[str, ...]

    @classmethod
    def of_environment(cls, python: Path) -> "Release":
        """Isolated, so that PYTHONPATH cannot put the release under test in its place."""
        return cls((str(python), "-I"))

    def command(self, *arguments: str | int | Path) -> Command:
        return [*self.python, "-m", "rlzidx", *arguments]

    def build(self, files: Iterable[Path], out: Path, threads: int | None = 1) -> Run:
        """Build from FASTA. With `threads` None the command chooses, as it does for a user."""
        options: Command = [] if threads is None else ["-t", threads]
        # Another release may have left a file there, in a format that this one will not replace.
        out.unlink(missing_ok=True)
        return self._run_on(files, ["build", *options, "-o", out])

    def append(self, files: Iterable[Path], index: Path) -> Run:
        return self._run_on(files, ["append", index, "-t", 1])

    def pack(self, index: Path, out: Path) -> Run:
        out.unlink(missing_ok=True)
        return run(self.command("pack", "-t", 1, index, "-o", out), out.parent)

    def screen(self, index: Path, genes: Path, table: Path, *flags: str) -> Run:
        command = self.command("screen", index, "-t", 1, "-f", genes, "-o", table, *flags)
        return run(command, table.parent)

    def _run_on(self, files: Iterable[Path], arguments: Command) -> Run:
        with tempfile.TemporaryDirectory() as folder:
            listing = Path(folder, "files.txt")
            listing.write_text("".join(f"{path}\n" for path in files))
            return run(self.command(*arguments, "--file-list", listing), Path(folder))


CURRENT = Release((sys.executable,))
