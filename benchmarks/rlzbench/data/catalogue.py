"""The collections that are known by name.

saureus       11 Staphylococcus aureus assemblies, two of them drafts (32 Mbp)
hpylori       6 very divergent Helicobacter pylori assemblies (10 Mbp)
pop-K         K simulated haplotypes of 1 Mbp, laid over E. coli sequence
pop-K-L       the same with L Mbp per haplotype, L at most 4
toy-K         K simulated haplotypes of 20 kbp of random sequence; needs no download
sars418       418 SARS-CoV-2 genomes: data/example_sequences.fasta.gz of
              github.com/nextstrain/ncov, put in --data as sarscov2_genbank_418.fa.gz
human_LPA_14  14 haplotypes of the human LPA locus: data/LPA/LPA.fa.gz of
              github.com/pangenome/pggb, put in --data as human_LPA_14.fa.gz
"""

import re
from pathlib import Path

import numpy as np

from ..errors import Unavailable
from ..files import kept
from . import debian
from .fasta import write_fasta
from .population import SEED, random_bases, simulate

SUPPLIED = {"sars418": "sarscov2_genbank_418.fa.gz", "human_LPA_14": "human_LPA_14.fa.gz"}
SIMULATED = re.compile(r"(?:pop|toy)-([2-9]|[1-9][0-9]+)(?:-([1-4]))?")
TOY_LENGTH = 20_000


def is_known(name: str) -> bool:
    return name in SUPPLIED or name in debian.SPECIES or bool(SIMULATED.fullmatch(name))


def fasta_files(name: str, work: Path, data: Path) -> list[Path]:
    """The collection's files, written under `work` on first use."""
    if name in SUPPLIED:
        path = data / SUPPLIED[name]
        if not path.exists():
            raise Unavailable(f"missing: {path.name}; give its folder with --data")
        return [path]
    folder = kept(work / "collections" / name, lambda out: _write(name, out, work / "downloads"))
    return sorted(folder.glob("*.fa"))


def _write(name: str, out: Path, downloads: Path) -> None:
    out.mkdir()
    simulated = SIMULATED.fullmatch(name)
    if simulated is None:
        debian.write_species(name, out, downloads)
        return
    if name.startswith("toy"):
        ancestor = random_bases(TOY_LENGTH, np.random.default_rng(SEED))
    else:
        ancestor = debian.escherichia_coli(downloads)[: int(simulated[2] or 1) * 1_000_000]
    for record in simulate(ancestor, int(simulated[1])).records():
        write_fasta(out / f"{record[0]}.fa", [record])
