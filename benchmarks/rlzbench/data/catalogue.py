"""The collections that are known by name.

spn           616 Streptococcus pneumoniae drafts (1.27 Gbp): a folder of FASTA files given with
              --spn, or their packed form, put in --data as pneumococci_616.rlza
sc2           102,965 SARS-CoV-2 genomes (3.08 Gbp): give --sc2 a checkout of
              github.com/andersen-lab/HCoV-19-Genomics at ee5993b1, or one file that joins its
              consensus_sequences/*.fasta
saureus       11 Staphylococcus aureus assemblies, two of them drafts (32 Mbp)
hpylori       6 very divergent Helicobacter pylori assemblies (10 Mbp)
salmonella    10 Salmonella enterica drafts (48 Mbp): the genomes in test_data/salmonella_10 of
              github.com/jermp/fulgor, put in --data as plain .fa files in salmonella_10.tar.xz
lsu           10,127 large-subunit rRNA genes of SILVA 93, in one file (29 Mbp)
ssu           204,065 small-subunit rRNA genes of SILVA 93, in one file (300 Mbp); this and lsu
              need blastdbcmd, of Debian's ncbi-blast+
pop-K         K simulated haplotypes of 1 Mbp, laid over E. coli sequence
pop-K-L       the same with L Mbp per haplotype, L at most 4
toy-K         K simulated haplotypes of 20 kbp of random sequence; needs no download
sars418       418 SARS-CoV-2 genomes: data/example_sequences.fasta.gz of
              github.com/nextstrain/ncov, put in --data as sarscov2_genbank_418.fa.gz
human_LPA_14  14 haplotypes of the human LPA locus: data/LPA/LPA.fa.gz of
              github.com/pangenome/pggb, put in --data as human_LPA_14.fa.gz
"""

import re
import tarfile
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from ..errors import Unavailable
from ..files import kept
from . import debian, large
from .fasta import write_fasta
from .population import SEED, random_bases, simulate

LARGE = ("spn", "sc2")
SUPPLIED = {"sars418": "sarscov2_genbank_418.fa.gz", "human_LPA_14": "human_LPA_14.fa.gz"}
ARCHIVES = {"salmonella": "salmonella_10.tar.xz"}
SIMULATED = re.compile(r"(?:pop|toy)-([2-9]|[1-9][0-9]+)(?:-([1-4]))?")
TOY_LENGTH = 20_000


def is_known(name: str) -> bool:
    real = (*LARGE, *SUPPLIED, *ARCHIVES, *debian.SPECIES, *debian.RRNA)
    return name in real or bool(SIMULATED.fullmatch(name))


def fasta_files(name: str, work: Path, data: Path, sources: Mapping[str, Path]) -> list[Path]:
    """The collection's files, written under `work` on first use. `sources` are of the LARGE."""
    source = sources.get(name)
    if name in SUPPLIED:
        return [_supplied(data / SUPPLIED[name])]
    if source and source.is_file():
        return [source]
    if source and name == "spn":
        return large.files_in(source)
    folder = kept(
        work / "collections" / name, lambda out: _write(name, out, work / "downloads", data, source)
    )
    return sorted(folder.glob("*.fa"))


def _supplied(path: Path) -> Path:
    if not path.exists():
        raise Unavailable(f"missing: {path.name}; give its folder with --data")
    return path


def _write(name: str, out: Path, downloads: Path, data: Path, source: Path | None) -> None:
    out.mkdir()
    if simulated := SIMULATED.fullmatch(name):
        _write_population(name, int(simulated[1]), int(simulated[2] or 1), out, downloads)
    elif name == "spn":
        large.unpack_pneumococci(data / large.PNEUMOCOCCI, out)
    elif name == "sc2":
        large.join_consensus(source, out)
    elif name in ARCHIVES:
        _unpack(_supplied(data / ARCHIVES[name]), out)
    elif name in debian.RRNA:
        debian.write_rrna(name, out, downloads)
    else:
        debian.write_species(name, out, downloads)


def _unpack(path: Path, out: Path) -> None:
    with tarfile.open(path) as archive:
        for member in archive:
            if content := archive.extractfile(member):
                (out / Path(member.name).name).write_bytes(content.read())


def _write_population(name: str, count: int, megabases: int, out: Path, downloads: Path) -> None:
    if name.startswith("toy"):
        ancestor = random_bases(TOY_LENGTH, np.random.default_rng(SEED))
    else:
        ancestor = debian.escherichia_coli(downloads)[: megabases * 1_000_000]
    for record in simulate(ancestor, count).records():
        write_fasta(out / f"{record[0]}.fa", [record])
