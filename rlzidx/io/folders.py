"""Which of the files in one folder are genomes. The folder may be on disk or in an archive."""

import os
import re
from collections.abc import Callable, Iterator
from itertools import islice

from rlzidx.errors import InputError
from rlzidx.io.annotation import beside_genomes, holds_genes
from rlzidx.io.archives import kind_of
from rlzidx.io.problems import warn
from rlzidx.io.records import find_start
from rlzidx.io.streams import text_blocks
from rlzidx.storage.suffixes import ANNOTATIONS, COMPRESSED, FORMATS, any_of

SEQUENCE_NAME = re.compile(any_of(FORMATS, rare=False) + COMPRESSED, re.I)
# What lies beside genomes in a download or a working folder: indexes, annotation and notes.
_COMPANION_NAME = re.compile(
    r"^(readme|licen[cs]e|md5|sha\d+|checksums?|thumbs\.db|desktop\.ini)(sums?|checksums?)?\b"
    r"|\.(fai|gzi|fxi|rlza?|lock|dict|md5|sha\d+|amb|ann|bwt|pac|sa|bt2l?|ebwt|mmi|msh|sig"
    r"|[np](db|hr|in|js|og|os|ot|sq|tf|to)|bai|crai|csi|tbi|bed|gtf|vcf|csv|tsv|xlsx?|jsonl?"
    r"|ya?ml|md|log|pdf|png|jpe?g|svg|docx|pptx|od[st])" + COMPRESSED,
    re.I,
)
_BACKUP_NAME = re.compile(r"(~|\.(bak|old|orig|tmp|part|partial|crdownload))$", re.I)
_ANNOTATION_NAME = re.compile(any_of(ANNOTATIONS) + COMPRESSED, re.I)
# What assemblers leave beside their contigs.
_OTHER_ASSEMBLY = re.compile(r"(scaffolds|before_rr|spades|skesa|megahit|velvet)\.", re.I)
_NCBI_FOLDER = re.compile(r"(?:.*/)?ncbi_dataset/data/(GC[AF]_\d+\.\d+)", re.DOTALL)
_NAMES_SHOWN = 5

# What a file is taken for. A doubtful one may hold a genome, so it is not skipped in silence.
GENOME, ANNOTATED, ARCHIVE, DOUBTFUL, OTHER = "genome", "annotated", "archive", "doubtful", "other"


def kind_of_file(name: str, chunks: Callable[[], Iterator[bytes]]) -> str:
    """By its name, or else by how it starts. `chunks` gives it without compression."""
    if name.startswith("."):
        # "._x.fa" is the metadata that macOS writes beside x.fa.
        return DOUBTFUL if SEQUENCE_NAME.search(name) and not name.startswith("._") else OTHER
    if SEQUENCE_NAME.search(name):
        return GENOME
    if _COMPANION_NAME.search(name):
        return OTHER
    try:
        kind = _kind_of_content(name, chunks())
    except InputError:
        return DOUBTFUL
    return DOUBTFUL if kind != OTHER and _BACKUP_NAME.search(name) else kind


def _kind_of_content(name: str, chunks: Iterator[bytes]) -> str:
    archive, chunks = kind_of(chunks)
    if archive:
        return ARCHIVE
    blocks = text_blocks(name, chunks, cut_sequence_lines=True)
    if _ANNOTATION_NAME.search(name):
        return ANNOTATED if find_start(name, blocks).format == "fasta" else DOUBTFUL
    start = find_start(name, islice(blocks, 4))
    if start.format in ("fasta", "flat"):
        return GENOME
    return DOUBTFUL if start.format == "fastq" or next(blocks, None) else OTHER


def may_be_genome(name: str) -> bool:
    return bool(SEQUENCE_NAME.search(name)) or not (
        name.startswith(".") or _COMPANION_NAME.search(name)
    )


def accession_of(folder: str) -> str | None:
    """That of a genome's folder in a download from NCBI Datasets."""
    found = _NCBI_FOLDER.fullmatch(folder)
    return found[1] if found else None


class Choice:
    """Picks the genomes of a folder and of those below it, and keeps account of the rest."""

    def __init__(self, top: str) -> None:
        self._top = top
        self._beside: list[str] = []
        self.doubtful: list[str] = []

    def genomes_in(self, folder: str, kinds: dict[str, str], is_ncbi: bool = False) -> list[str]:
        """`folder` is relative to the top, and `kinds` has the kind of each file in it.

        GFF3 usually repeats a genome that lies beside it, and an archive several, so those count
        only where there is no other genome.
        """
        names = [name for name, kind in kinds.items() if kind == GENOME]
        rest = [name for name, kind in kinds.items() if kind in (ANNOTATED, ARCHIVE)]
        if is_ncbi:  # It has the same genome in each format that was asked for.
            names = [name for name in names if not holds_genes(name)]
            return [name for name in names if ".fna" in name] or names
        if rest and names and all(map(holds_genes, names)) and folder:
            beside = set(names)
        else:
            beside = beside_genomes(names)
        if folder and any(name.startswith("contigs.") for name in names):
            beside |= set(filter(_OTHER_ASSEMBLY.match, names))
        chosen = [name for name in names if name not in beside] or rest
        self._beside += (os.path.join(folder, name) for name in sorted(beside))
        left = {*rest} - {*chosen}
        self.doubtful += (
            os.path.join(folder, name)
            for name, kind in kinds.items()
            if kind == DOUBTFUL or name in left
        )
        return chosen

    def skipped(self) -> str:
        advice = "to index such a file or subfolder, give its own path"
        return f"skipped {listed(sorted(self.doubtful))}; {advice}"

    def report(self) -> None:
        if self._beside:
            cause = "the genes, the proteins or another format of a genome that was read"
            advice = "to index one, give its own path"
            warn(self._top, f"skipped {listed(self._beside)} as {cause}; {advice}")
        if self.doubtful:
            warn(self._top, self.skipped())


def listed(names: list[str]) -> str:
    more = f" and {len(names) - _NAMES_SHOWN:,} more" if len(names) > _NAMES_SHOWN else ""
    return ", ".join(map(repr, names[:_NAMES_SHOWN])) + more
