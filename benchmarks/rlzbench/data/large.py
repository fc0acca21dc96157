"""The two large real collections, as FASTA files."""

from pathlib import Path

import rlzidx

from ..errors import Unavailable

PNEUMOCOCCI = "pneumococci_616.rlza"
CONSENSUS = "consensus_sequences"


def unpack_pneumococci(packed: Path, out: Path) -> None:
    if not packed.exists():
        raise Unavailable(f"missing: {PNEUMOCOCCI}; give its folder with --data, or give --spn")
    with rlzidx.load(packed) as index:
        for sample in index.samples:
            index.write_fasta(out / f"{sample}.fa", sample=sample)


def files_in(folder: Path) -> list[Path]:
    files = sorted(path for path in folder.glob("*.f*a*") if not path.name.endswith(".fai"))
    if not files:
        raise Unavailable(f"missing: the folder {folder.name} has no FASTA files")
    return files


def join_consensus(checkout: Path | None, out: Path) -> None:
    """Into one file, as such collections are downloaded."""
    if checkout is None:
        raise Unavailable("missing: give a FASTA file or a checkout with --sc2")
    files = files_in(checkout / CONSENSUS)
    with (out / "all.fa").open("wb") as joined:
        for path in files:
            joined.write(path.read_bytes().removesuffix(b"\n") + b"\n")
