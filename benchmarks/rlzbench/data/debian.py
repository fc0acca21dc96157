"""Real sequences from Debian's packages. `apt-get update` must have run once."""

import gzip
import shutil
from pathlib import Path

from ..errors import BenchmarkError, Unavailable
from ..files import kept
from ..process import run
from .fasta import Record, read_fasta

SPECIES = {
    "saureus": [
        ("ragout-examples", "S.Aureus/**/*.fasta.gz"),
        ("sibelia-examples", "Staphylococcus_aureus/*.fasta.gz"),
    ],
    "hpylori": [("ragout-examples", "H.Pylori/**/*.fasta.gz")],
}
RRNA = {"lsu": "LSURef_93.fasta", "ssu": "SSURef_93.fasta"}


def write_species(species: str, out: Path, downloads: Path) -> None:
    for package, pattern in SPECIES[species]:
        for path in _package_files(package, pattern, downloads):
            name, text = path.name.split(".")[0], gzip.decompress(path.read_bytes())
            if name == "Staphylococcus":
                _write_strains(text, out)
            else:
                (out / f"{name}.fa").write_bytes(text)


def write_rrna(name: str, out: Path, downloads: Path) -> None:
    """The package holds BLAST databases, not FASTA."""
    if not shutil.which("blastdbcmd"):
        raise Unavailable("missing: blastdbcmd is not on PATH")
    (path,) = _package_files("ncbi-rrna-data", f"{RRNA[name]}.nin", downloads)
    # By its bare name, since blastdbcmd reads a space in a path as the start of another database.
    run(["blastdbcmd", "-db", RRNA[name], "-entry", "all", "-out", out / "all.fa"], path.parent)


def resistance_genes(downloads: Path) -> list[Record]:
    """ResFinder's, in the order of its files."""
    paths = _package_files("resfinder-db", "*.fsa", downloads)
    return [record for path in paths for record in read_fasta(path)]


def escherichia_coli(downloads: Path) -> bytes:
    (path,) = _package_files("ragout-examples", "MG1655-K12.fasta.gz", downloads)
    return b"".join(gzip.decompress(path.read_bytes()).split(b"\n")[1:])


def _write_strains(text: bytes, out: Path) -> None:
    """Split a file of four genomes, leaving out N315, which the other package holds too."""
    for record in text.split(b">")[1:]:
        strain = record.split(b"aureus subsp. aureus ")[1].split()[0].strip(b",").decode()
        if strain != "N315":
            (out / f"{strain}.fa").write_bytes(b">" + record)


def _package_files(package: str, pattern: str, downloads: Path) -> list[Path]:
    def unpack(root: Path) -> None:
        if not shutil.which("apt-get"):
            raise Unavailable(f"missing: apt-get, to download {package}")
        root.mkdir()
        try:
            run(["apt-get", "-qq", "download", package], root)
        except BenchmarkError as error:
            raise Unavailable(f"missing: {package}; has `apt-get update` run?") from error
        run(["dpkg", "-x", next(root.glob("*.deb")), root], root)

    root = kept(downloads / package, unpack)
    return sorted(root.glob(f"**/{pattern}"), key=lambda path: path.name)
