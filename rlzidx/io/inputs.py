"""From the paths that a user gives to the list of files to read."""

import os
import stat
from collections.abc import Iterable, Iterator
from contextlib import closing

from rlzidx.errors import InputError
from rlzidx.io import folders
from rlzidx.io.archives import is_archive
from rlzidx.io.letters import visible_text
from rlzidx.io.problems import STANDARD_INPUT, describe, input_error
from rlzidx.io.sources import NO_GENOMES, Source, sources_in_archive
from rlzidx.io.streams import LONGEST_TEXT_LINE, read_blocks, read_bytes
from rlzidx.runtime.paths import FilePath, absolute, descriptor_named_by


def expand_inputs(paths: FilePath | Iterable[FilePath], recursive: bool = False) -> list[Source]:
    """What to read, in order, each folder and each archive replaced by the genomes in it.

    Mistakes in the paths are raised here, before any long work. No pipe is opened.
    """
    sources: list[Source] = []
    for path in given_paths(paths, None):
        mode = 0 if path == STANDARD_INPUT else _mode(path)
        if stat.S_ISDIR(mode):
            sources += _sources_in_folder(path, recursive)
        elif stat.S_ISREG(mode) and _is_listed_archive(path):
            sources += sources_in_archive(path)
        else:
            sources.append(Source(path))
    if not sources:
        raise InputError("no input files were given")
    if sources.count(Source(STANDARD_INPUT)) > 1:
        raise input_error(STANDARD_INPUT, "'-' is given twice, but it can be read only once")
    return sources


def _is_listed_archive(path: str) -> bool:
    """A genome's suffix is trusted, which spares opening a hundred thousand files twice."""
    is_plain = folders.SEQUENCE_NAME.search(path) or descriptor_named_by(path) is not None
    return not is_plain and is_archive(path)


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


def _sources_in_folder(top: str, recursive: bool) -> list[Source]:
    choice = folders.Choice(top)
    sources = list(_search(top, "", recursive, choice, set()))
    if not sources:
        skipped = f" ({choice.skipped()})" if choice.doubtful else ""
        raise input_error(top, f"{NO_GENOMES} in this folder{skipped}")
    choice.report()
    return sources


def _search(
    top: str, below: str, recursive: bool, choice: folders.Choice, seen: set[str]
) -> Iterator[Source]:
    """A folder's own genomes, and those of its subfolders if it has none or is `recursive`."""
    folder = os.path.join(top, below) if below else top
    if (real := os.path.realpath(folder)) in seen:  # by way of a link
        return
    seen.add(real)
    try:
        paths = {name: os.path.join(folder, name) for name in sorted(os.listdir(folder))}
    except OSError as error:
        raise input_error(folder, describe(error)) from error
    subfolders = {name: path for name, path in paths.items() if os.path.isdir(path)}
    kinds = {name: _kind(name, path) for name, path in paths.items() if name not in subfolders}
    accession = folders.accession_of(absolute(folder)) if below else None
    chosen = choice.genomes_in(below, kinds, accession is not None)
    for name in chosen:
        if kinds[name] == folders.ARCHIVE:
            yield from sources_in_archive(paths[name])
        else:
            _mode(paths[name])  # A broken link is a missing genome.
            yield Source(paths[name], accession=accession)
    for name, path in subfolders.items():
        if name.startswith((".", "__MACOSX")):
            continue
        if recursive or not chosen:
            yield from _search(top, os.path.join(below, name), recursive, choice, seen)
        elif any(any(map(folders.may_be_genome, names)) for _, _, names in os.walk(path)):
            choice.doubtful.append(os.path.join(below, name, ""))


def _kind(name: str, path: str) -> str:
    def content() -> Iterator[bytes]:
        if not os.path.isfile(path):
            raise input_error(path, "looking into a pipe would use it up")
        return read_bytes(path)

    return folders.kind_of_file(name, content)
