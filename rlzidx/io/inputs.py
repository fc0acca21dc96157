"""From the paths that a user gives to the list of files to read."""

import os
import re
import stat
from collections.abc import Iterable
from contextlib import closing
from itertools import islice

from rlzidx.errors import InputError
from rlzidx.io.annotation import beside_genomes
from rlzidx.io.letters import visible_text
from rlzidx.io.problems import STANDARD_INPUT, describe, input_error, warn
from rlzidx.io.records import find_start
from rlzidx.io.streams import LONGEST_TEXT_LINE, read_blocks
from rlzidx.runtime.paths import FilePath
from rlzidx.storage.suffixes import COMPRESSED, FORMATS, any_of

_SEQUENCE_NAME = re.compile(any_of(FORMATS, rare=False) + COMPRESSED, re.I)
# What lies beside genomes in a download or a working folder: indexes, annotation and notes.
_COMPANION_NAME = re.compile(
    r"^(readme|licen[cs]e|md5|sha\d+|checksums?|thumbs\.db|desktop\.ini)(sums?|checksums?)?\b"
    r"|\.(fai|gzi|fxi|rlza?|lock|dict|md5|sha\d+|amb|ann|bwt|pac|sa|bt2l?|ebwt|mmi|msh|sig"
    r"|[np](db|hr|in|js|og|os|ot|sq|tf|to)|bai|crai|csi|tbi|bed|gtf|vcf|csv|tsv|xlsx?|jsonl?"
    r"|ya?ml|md|log|pdf|png|jpe?g|svg)" + COMPRESSED,
    re.I,
)
_NAMES_SHOWN = 5
_BACKUP_NAME = re.compile(r"(~|\.(bak|old|orig|tmp|part|partial|crdownload))$", re.I)


def expand_inputs(
    paths: str | os.PathLike[str] | Iterable[str | os.PathLike[str]],
) -> list[str]:
    """The files to read, in order, each folder replaced by the sequence files in it.

    Mistakes in the paths are raised here, before any long work. No pipe is opened.
    """
    if isinstance(paths, str | bytes | os.PathLike):
        paths = [paths]
    files: list[str] = []
    for path in map(os.fsdecode, paths):
        if path != STANDARD_INPUT and stat.S_ISDIR(_mode(path)):
            files += _folder_files(path)
        else:
            files.append(path)
    if not files:
        raise InputError("no input files were given")
    if files.count(STANDARD_INPUT) > 1:
        raise input_error(STANDARD_INPUT, "'-' is given twice, but it can be read only once")
    return files


def given_paths(paths: FilePath | Iterable[FilePath], file_list: FilePath | None) -> list[str]:
    """Those of the argument, and then those in the list."""
    given = [*map(os.fsdecode, [paths] if isinstance(paths, str | bytes | os.PathLike) else paths)]
    if file_list == STANDARD_INPUT and STANDARD_INPUT in given:
        raise InputError("standard input cannot be both the file list and a genome")
    return given if file_list is None else given + read_file_list(os.fsdecode(file_list))


def read_file_list(path: str) -> list[str]:
    """The paths in a file that has one per line. Blank lines and "#" comments are skipped."""
    paths: list[str] = []
    with closing(read_blocks(path, longest=LONGEST_TEXT_LINE)) as blocks:
        lines = (raw for block in blocks for raw in block.splitlines())
        for line, raw in enumerate(lines, 1):
            named = _listed_path(raw)
            if named.startswith(">") and not os.path.lexists(named):
                raise input_error(path, "this is FASTA, not a list of paths", line)
            if named == path == STANDARD_INPUT:
                raise input_error(path, "'-' cannot be both the list and a genome", line)
            if named:
                paths.append(named)
    if not paths:
        raise input_error(path, "the list has no paths")
    return paths


def _listed_path(raw: bytes) -> str:
    """The path on a line, if any. A file that exists exactly as written wins over tidying."""
    exact = raw.decode(errors="surrogateescape")
    text = visible_text(raw)
    if text.startswith("#"):
        text = ""
    elif len(text) > 1 and text[0] == text[-1] and text[0] in "\"'":
        text = text[1:-1]
    return exact if text != exact and os.path.lexists(exact) else text


def _mode(path: str) -> int:
    try:
        return os.stat(path).st_mode
    except (OSError, ValueError) as error:
        raise input_error(path, describe(error)) from error


def _folder_files(folder: str) -> list[str]:
    try:
        names = sorted(os.listdir(folder))
    except OSError as error:
        raise input_error(folder, describe(error)) from error
    files: list[str] = []
    doubtful: list[str] = []
    for name in names:
        path = os.path.join(folder, name)
        if os.path.isdir(path):
            if not name.startswith(".") and _may_hold_genomes(path):
                doubtful.append(name + os.sep)
        elif name.startswith("."):
            # "._x.fa" is the metadata that macOS writes beside x.fa.
            if _SEQUENCE_NAME.search(name) and not name.startswith("._"):
                doubtful.append(name)
        elif _SEQUENCE_NAME.search(name):
            _mode(path)  # A broken link is a missing genome.
            files.append(path)
        elif not _COMPANION_NAME.search(name):
            content = _content(path)
            if content == "genome" and not _BACKUP_NAME.search(name):
                files.append(path)
            elif content != "notes":
                doubtful.append(name)

    if beside := beside_genomes([os.path.basename(path) for path in files]):
        files = [path for path in files if os.path.basename(path) not in beside]
        cause = "the genes, the proteins or another format of a genome that was read"
        warn(
            folder, f"skipped {_listed(sorted(beside))} as {cause}; to index one, give its own path"
        )
    skipped = f"skipped {_listed(doubtful)}; to index such a file or subfolder, give its own path"
    if not files:
        cause = "no FASTA, GenBank or EMBL files in this folder"
        raise input_error(folder, f"{cause} ({skipped})" if doubtful else cause)
    if doubtful:
        warn(folder, skipped)
    return files


def _listed(names: list[str]) -> str:
    more = f" and {len(names) - _NAMES_SHOWN:,} more" if len(names) > _NAMES_SHOWN else ""
    return ", ".join(map(repr, names[:_NAMES_SHOWN])) + more


def _may_hold_genomes(folder: str) -> bool:
    return any(
        _SEQUENCE_NAME.search(name) or not (name.startswith(".") or _COMPANION_NAME.search(name))
        for _, _, names in os.walk(folder)
        for name in names
    )


def _content(path: str) -> str:
    """What a file whose name says nothing starts like: "genome", "notes" or "doubtful"."""
    if not os.path.isfile(path):
        return "doubtful"  # Looking into a pipe would use it up.
    try:
        with closing(read_blocks(path, cut_sequence_lines=True)) as blocks:
            start = find_start(path, islice(blocks, 4))
            unread = next(blocks, None)
    except InputError:
        return "doubtful"
    if start.format in ("fasta", "flat"):
        # The FASTA at the end of a GFF file usually repeats a genome that lies beside it.
        is_annotation = re.search(r"\.gff3?" + COMPRESSED, path, re.I)
        return "doubtful" if is_annotation else "genome"
    return "doubtful" if start.format == "fastq" or unread else "notes"
