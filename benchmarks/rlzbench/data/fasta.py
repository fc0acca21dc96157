"""Reading and writing FASTA without rlzidx, so that its answers are checked independently."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from Bio.SeqIO.FastaIO import SimpleFastaParser
from xopen import xopen

Record = tuple[str, bytes]

LINE_WIDTH = 80
_COMPLEMENT = bytes.maketrans(b"ACGTRYKMBVDHacgtrykmbvdh", b"TGCAYRMKVBHDtgcayrmkvbhd")


def read_fasta(path: Path) -> Iterator[Record]:
    with xopen(path, "rt", encoding="latin-1", threads=0) as handle:
        for header, sequence in SimpleFastaParser(handle):
            yield header, sequence.encode("latin-1")


def write_fasta(path: Path, records: Iterable[Record]) -> Path:
    with path.open("wb") as out:
        for header, sequence in records:
            lines = [sequence[i : i + LINE_WIDTH] for i in range(0, len(sequence), LINE_WIDTH)]
            out.write(b"\n".join([f">{header}".encode("latin-1"), *lines, b""]))
    return path


def reverse_complement(sequence: bytes) -> bytes:
    return sequence.translate(_COMPLEMENT)[::-1]
