"""A *source* is a file of genomes that is to be read: one on disk, a pipe, or one in an archive."""

import os
import posixpath
from collections import defaultdict
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from itertools import tee
from typing import NamedTuple

from rlzidx.io import archives, folders, streams
from rlzidx.io.annotation import holds_genes
from rlzidx.io.archives import Member
from rlzidx.io.problems import input_error, warn
from rlzidx.storage.samples import Provenance, names_of_files, provenance_of

NO_GENOMES = "no FASTA, GenBank or EMBL files"


class Source(NamedTuple):
    path: str  # for one in an archive, that's path and then its own
    archive: str | None = None
    number: int = 0  # among the archive's members
    size: int = 0  # of a member, in bytes
    accession: str | None = None  # which names its sample, in a download from NCBI

    @property
    def named_as(self) -> str:
        """The path that gives the sample's name."""
        return os.path.dirname(self.path) if self.accession else self.path


def names_of_sources(
    sources: list[Source], taken: Sequence[str] = (), may_repeat: bool = False
) -> dict[str, str]:
    """By `named_as`, each file's name as a sample beside others. Folders tell equal names apart.

    If `may_repeat`, a file whose path ends in a taken name is that sample.
    """
    files = {source.named_as: provenance_of(source.named_as, 1) for source in sources}
    others = [Provenance.of_stem(name, 1) for name in taken]
    names = dict(zip(files, names_of_files([*others, *files.values()])[len(others) :], strict=True))
    if may_repeat:
        known = set(taken)
        for (path, (parts, _)), alone in zip(
            files.items(), names_of_files([*files.values()]), strict=True
        ):
            tails = ["/".join(parts[first:]) for first in range(len(parts) - alone.count("/"))]
            tails = tails if alone.endswith(parts[-1]) else [alone]  # which is then x~2
            names[path] = next((tail for tail in tails if tail in known), names[path])
    return names


def sources_in_archive(path: str) -> list[Source]:
    """It is read to its end, so that damage shows now."""
    found: list[Source] = []
    kinds: dict[str, dict[str, str]] = defaultdict(dict)
    with closing(archives.members_of(path)) as members:
        for source, folder, name, kind, _ in _looked_at(path, members):
            found.append(source)
            kinds[folder][name] = kind
    choice = folders.Choice(path)
    chosen = {
        posixpath.join(path, folder, name)
        for folder, own in kinds.items()
        for name in choice.genomes_in(folder, own, "ncbi_dataset/data/" in f"{folder}/")
    }
    if not chosen:
        skipped = f" ({choice.skipped()})" if choice.doubtful else ""
        raise input_error(path, f"{NO_GENOMES} in this archive{skipped}")
    choice.report()
    return [source for source in found if source.path in chosen]


def _looked_at(
    path: str, members: Iterator[Member]
) -> Iterator[tuple[Source, str, str, str, Iterator[bytes]]]:
    """Each file's source, folder, name, kind and content, but for links and hidden folders."""
    links = []
    for number, member in enumerate(members):
        *parts, name = [own for own in member.name.split("/") if own.strip(".")] or [""]
        folder = "/".join(parts)
        if any(part.startswith((".", "__MACOSX")) for part in parts):
            continue
        if member.chunks is None:
            links += [member.name] * folders.may_be_genome(name)
            continue
        own = posixpath.join(path, folder, name)
        # Only what is looked at is held twice.
        start, chunks = tee(streams.without_compression(own, member.chunks))
        kind = folders.kind_of_file(name, start.__iter__)
        del start
        if kind == folders.ARCHIVE:
            cause = f"{member.name!r} is an archive inside an archive; unpack the outer one first"
            raise input_error(path, cause)
        source = Source(own, path, number, member.size, folders.accession_of(folder))
        yield source, folder, name, kind, chunks
    if links:
        warn(path, f"skipped {folders.listed(links)}: links in an archive are not followed")


class Opener:
    """Opens sources in turn. An archive is kept open, since a tar can only be read in order."""

    def __init__(self) -> None:
        self._members: Generator[Member, None, None] | None = None
        self._last: Source | None = None

    def genomes(self, source: Source) -> Iterator[tuple[Source, Iterator[bytes]]]:
        """Its content without compression. A pipe may turn out to be a tar, and give several."""
        if source.archive is not None:
            yield source, streams.without_compression(source.path, self.stored(source))
            return
        with closing(streams.read_bytes(source.path)) as stream:
            kind, chunks = archives.kind_of(stream)
            if kind == "zip" and not os.path.isfile(source.path):
                cause = "a zip archive cannot be read from a pipe, since its list is at its end"
                raise input_error(source.path, cause)
            yield from _as_they_come(source.path, chunks) if kind == "tar" else [(source, chunks)]

    def stored(self, source: Source) -> Iterator[bytes]:
        """A member's bytes as they are."""
        assert source.archive is not None
        last, self._last = self._last, source
        skipped = source.number - (0 if last is None else last.number + 1)
        if self._members is None or last is None or last.archive != source.archive or skipped < 0:
            self.close()
            self._members, skipped = archives.members_of(source.archive), source.number
        for _ in range(skipped):
            next(self._members, None)
        member = next(self._members, None)
        if member is None or member.chunks is None or member.size != source.size:
            raise input_error(source.archive, "the archive has changed while it was read")
        return member.chunks

    def close(self) -> None:
        if self._members is not None:
            self._members.close()


def _as_they_come(path: str, chunks: Iterator[bytes]) -> Iterator[tuple[Source, Iterator[bytes]]]:
    """A pipe has no list beforehand, so genes go by their names, and a genome's first form wins."""
    seen, skipped = set(), []
    for source, folder, name, kind, own in _looked_at(path, archives.tar_members(path, chunks)):
        stem = provenance_of(source.path, 0).parts
        if kind in (folders.GENOME, folders.ANNOTATED) and not (holds_genes(name) or stem in seen):
            seen.add(stem)
            yield source, own
        elif kind != folders.OTHER:
            skipped.append(posixpath.join(folder, name))
    if not seen:
        raise input_error(path, f"{NO_GENOMES} in this archive")
    if skipped:
        warn(path, f"skipped {folders.listed(skipped)} as genes, or as no new genome")


def genomes_of(sources: list[Source]) -> Generator[tuple[Source, Iterator[bytes]], None, None]:
    with closing(Opener()) as opener:
        for source in sources:
            yield from opener.genomes(source)
