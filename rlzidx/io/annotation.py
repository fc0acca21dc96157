"""Tell the genomes in a folder from what annotation tools and databases put beside them.

Prokka writes s1.fna, s1.fsa, s1.gbk, s1.ffn and s1.faa, and NCBI genomic.fna, cds.fna and
protein.faa. Each set is one genome.
"""

import re
from bisect import bisect_left
from typing import NamedTuple

from rlzidx.storage.suffixes import BY_PREFERENCE, COMPRESSED, GENES

_PREFERENCES = {suffix: preference for preference, suffix in enumerate(BY_PREFERENCE, 1)}
_NAME = re.compile(r"(.*?)(?:\.([a-z_]+?))??" + COMPRESSED, re.IGNORECASE | re.DOTALL)
_WORDS_OF_GENES = re.compile(
    r"(^|[._-])(translated_cds|(cds|rna)_from_genomic|cds|cdna|[mrt]?rna|ncrna|proteins?|pep|genes?"
    r"|transcripts?|hypotheticals)(\.(all|abinitio))?$",
    re.IGNORECASE,
)


class _File(NamedTuple):
    name: str
    stem: str  # without suffixes, or words such as "_protein"
    holds_genes: bool
    preference: int


def beside_genomes(names: list[str]) -> set[str]:
    """Those of a folder's sequence files that hold a genome's genes, or the same genome again."""
    files = [_described(name) for name in names]
    preferred: dict[str, int] = {}
    for file in files:
        if not file.holds_genes:
            preferred[file.stem] = min(file.preference, preferred.get(file.stem, file.preference))
    stems = sorted(preferred)
    return {
        file.name
        for file in files
        if (
            _has_genome(file.stem, stems)
            if file.holds_genes
            else file.preference > preferred[file.stem]
        )
    }


def holds_genes(name: str) -> bool:
    return _described(name).holds_genes


def _described(name: str) -> _File:
    parts = _NAME.match(name)
    assert parts is not None
    stem, suffix = _WORDS_OF_GENES.sub("", parts[1]), (parts[2] or "").lower()
    holds_genes = stem != parts[1] or suffix in GENES
    return _File(name, stem, holds_genes, _PREFERENCES.get(suffix, 0))


def _has_genome(stem: str, stems: list[str]) -> bool:
    """Whether any of the sorted stems of genomes is this one, or this one and more words."""
    if not (stem and stems):
        return bool(stems)
    for start in stem, f"{stem}.", f"{stem}_", f"{stem}-":
        following = stems[min(bisect_left(stems, start), len(stems) - 1)]
        if following == stem or (start != stem and following.startswith(start)):
            return True
    return False
