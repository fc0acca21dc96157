"""The suffixes of file names that stand for a genome's format or a compression, in lower case."""

from collections.abc import Iterable

# Of one genome in several formats, a folder gives the first here, or one of any other suffix.
FLAT_FILES = ("gbff", "gbk", "gb", "genbank", "gbf", "embl")
BY_PREFERENCE = ("fsa", *FLAT_FILES)
GENES = ("ffn", "frn", "faa")
FORMATS = ("fa", "fasta", "fas", "fna", "fsa_nt", "mfa", "afa", "seq", *BY_PREFERENCE, *GENES)
ANNOTATIONS = ("gff", "gff3")  # which may end with their sequences
# With what each is written. Reading goes by content.
COMPRESSIONS = {
    **dict.fromkeys(("gz", "gzip", "bgz", "bgzf"), "bgzf"),
    **dict.fromkeys(("zst", "zstd"), "zstd"),
    **{"bz2": "bzip2", "xz": "xz"},
}
# Samples' names lose these like the rest, but in a folder such a file is judged by its content.
_RARE = ("fsa_nt", "afa", "seq", "gbf", "gzip")


def any_of(suffixes: Iterable[str], rare: bool = True) -> str:
    """A regular expression for a dot and one of them."""
    return rf"(?:\.(?:{'|'.join(suffix for suffix in suffixes if rare or suffix not in _RARE)}))"


# A regular expression for what may follow the format in the name of a folder's file.
COMPRESSED = any_of(COMPRESSIONS, rare=False) + "*$"
SHARD_LIST = "shards.json"  # the whole name of the list in a folder of shards
