"""A set of FASTA files, and the forms of it that the peers need."""

import json
import mmap
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path

import numpy as np
import xxhash
from numpy.typing import NDArray
from xopen import xopen

from ..files import kept
from .fasta import Record, read_fasta, write_fasta

SEPARATOR = b"#"
# Above this, a suffix array of the text takes more than 5 GB.
LARGE_BASES = 1_100_000_000


def as_searched(sequence: bytes) -> bytes:
    """The letters as rlzidx compares them: upper case, with U as T."""
    return sequence.upper().replace(b"U", b"T")


@dataclass
class Collection:
    name: str
    files: list[Path]
    cache: Path
    # What this is a leading part of.
    whole: "Collection | None" = None

    @cached_property
    def fingerprint(self) -> str:
        digest = xxhash.xxh3_64()
        for path in self.files:
            with path.open("rb") as handle:
                while block := handle.read(1 << 20):
                    digest.update(block)
        return digest.hexdigest()

    @property
    def folder(self) -> Path:
        """Where derived files are kept. It is named by content, so they are never stale."""
        return self.cache / f"{self.name}-{self.fingerprint}"

    @cached_property
    def text_path(self) -> Path:
        """The sequences joined by a separator, which is what a plain text index takes."""
        return kept(self.folder / "text", self._write_text) / "text"

    @cached_property
    def text(self) -> mmap.mmap:
        with self.text_path.open("rb") as handle:
            return mmap.mmap(handle.fileno(), 0, access=mmap.ACCESS_READ)

    @cached_property
    def lengths(self) -> NDArray[np.int64]:
        return np.array(json.loads(self.text_path.with_name("lengths.json").read_text()))

    @cached_property
    def starts(self) -> NDArray[np.int64]:
        """Where each sequence starts in `text`."""
        return np.cumsum(self.lengths + 1) - (self.lengths + 1)

    @property
    def bases(self) -> int:
        return int(self.lengths.sum())

    @property
    def is_large(self) -> bool:
        """A leading part is as large as the whole, so that peers build both in the same way."""
        return (self.whole or self).bases > LARGE_BASES

    @property
    def units(self) -> int:
        """The number of files, or of records if there is one file."""
        return len(self.files) if len(self.files) > 1 else len(self.lengths)

    def leading(self, units: int) -> "Collection":
        if units >= self.units:
            return self
        name, files = f"{self.name}-first{units}", self.files[:units]
        if len(self.files) == 1:
            files = [kept(self.folder / f"{name}.fa", partial(self._copy_records, units))]
        return Collection(name, files, self.cache, whole=self)

    @cached_property
    def joined_fasta(self) -> Path:
        """One plain FASTA file whose records are named by number, since names may repeat."""
        return kept(self.folder / "joined.fa", lambda path: write_fasta(path, self._numbered()))

    def write_whole(self, target: Path) -> Path:
        """The files as one plain FASTA file, with their own headers and line widths."""
        with target.open("wb") as out:
            for path in self.files:
                with xopen(path, "rb", threads=0) as lines:
                    out.writelines(line if line[-1:] == b"\n" else line + b"\n" for line in lines)
        return target

    def bases_at(self, sequence: int, start: int, end: int) -> bytes:
        offset = int(self.starts[sequence])
        return self.text[offset + start : offset + end]

    def _copy_records(self, count: int, target: Path) -> None:
        with xopen(self.files[0], "rb", threads=0) as lines, target.open("wb") as out:
            for line in lines:
                count -= line.startswith(b">")
                if count < 0:
                    break
                out.write(line)

    def _numbered(self) -> Iterator[Record]:
        for number, length in enumerate(self.lengths.tolist()):
            if length:
                yield str(number), self.bases_at(number, 0, length)

    def _write_text(self, folder: Path) -> None:
        folder.mkdir()
        lengths: list[int] = []
        with (folder / "text").open("wb") as out:
            for path in self.files:
                for _, sequence in read_fasta(path):
                    out.write((SEPARATOR if lengths else b"") + as_searched(sequence))
                    lengths.append(len(sequence))
        (folder / "lengths.json").write_text(json.dumps(lengths))
