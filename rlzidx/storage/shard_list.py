"""Which files make up a folder of shards, and how several of them change in one step.

A folder's shards are its index files, in the order of their names. Its *list* names those that
rlzidx put there, so that a lost one is noticed. To change some, their new contents are *staged*
under hidden names. Replacing the list is the one step: a reader takes a staged file wherever the
list has its digest, so it does not matter when the files get their proper names.
"""

import json
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple

from rlzidx.errors import IndexFileError
from rlzidx.storage import atomic, index_file
from rlzidx.storage.suffixes import SHARD_LIST

_SHARD = re.compile(r"[^.].*\.rlza?", re.IGNORECASE | re.DOTALL)
_NUMBERED = re.compile(r"(.*\D|)(\d{6,})", re.DOTALL)


class Entry(NamedTuple):
    file: str
    digest: int | None  # None until a build has finished
    plan: str | None = None  # a hash of what a build made it from


class ShardList(NamedTuple):
    entries: list[Entry]
    shard_size: int | None = None  # in samples
    dropped: tuple[str, ...] = ()  # files that are no longer shards, and are about to be deleted

    @property
    def is_finished(self) -> bool:
        return all(entry.digest is not None for entry in self.entries)


def index_files(folder: str) -> list[str]:
    try:
        return sorted(filter(_SHARD.fullmatch, os.listdir(folder)))
    except OSError as error:
        raise IndexFileError(f"{folder}: cannot read the folder: {error.strerror}") from None


def name_after(file: str | None) -> str:
    """For a shard that is to follow this one, or to be the first."""
    stem = "shard-000000" if file is None else file.rpartition(".")[0]
    if numbered := _NUMBERED.fullmatch(stem):
        return f"{numbered[1]}{int(numbered[2]) + 1:0{len(numbered[2])}}.rlz"
    return f"{stem}_000001.rlz"


def staged(folder: str, file: str) -> str:
    return os.path.join(folder, f".{file}.next")


def read_list(folder: str) -> ShardList | None:
    path = os.path.join(folder, SHARD_LIST)
    try:
        with open(path, "rb") as file:
            stored = json.load(file)
        entries = [
            Entry(own["file"], own["digest"] and int(own["digest"], 16), own["plan"])
            for own in stored["shards"]
        ]
        size, dropped = stored["shard_size"], tuple(stored["dropped"])
        names = [*(entry.file for entry in entries), *dropped]
        if not all(_SHARD.fullmatch(name) and os.sep not in name for name in names):
            raise ValueError
        if not (size is None or (isinstance(size, int) and size > 0)):
            raise ValueError
    except FileNotFoundError:
        return None
    except OSError as error:
        raise IndexFileError(f"{path}: cannot read the list of shards: {error.strerror}") from None
    except (ValueError, KeyError, TypeError, RecursionError):
        raise IndexFileError(f"{path}: the list of shards is damaged") from None
    return ShardList(entries, size, dropped)


def write_list(folder: str, listed: ShardList) -> None:
    shards = [
        entry._asdict() | {"digest": None if entry.digest is None else f"{entry.digest:016x}"}
        for entry in listed.entries
    ]
    stored = {"shard_size": listed.shard_size, "dropped": listed.dropped, "shards": shards}
    with atomic.replacing(os.path.join(folder, SHARD_LIST)) as file:
        file.write(json.dumps(stored, indent=1).encode() + b"\n")


def shards_in(folder: str) -> tuple[ShardList, list[str]]:
    """An entry for each, and its path. Refuses a folder that would answer only in part."""
    listed = read_list(folder) or ShardList([])
    if not listed.is_finished:
        raise IndexFileError(
            f"{folder}: its build is unfinished; run it again, and it goes on from where it stopped"
        )
    known = {entry.file: entry for entry in listed.entries}
    entries, paths = [], []
    for file in sorted({*index_files(folder), *known} - {*listed.dropped}):
        path, entry = os.path.join(folder, file), known.get(file)
        if entry and index_file.stored_digest(staged(folder, file)) == entry.digest:
            path = staged(folder, file)
        digest = index_file.stored_digest(path)
        if entry and (not os.path.exists(path) or digest not in (None, entry.digest)):
            raise IndexFileError(
                f"{folder}: its shard {file} is {'missing' if digest is None else 'another index'}"
                f"; put it back, or delete {SHARD_LIST} to take the folder as it is"
            )
        entries.append(entry or Entry(file, digest))
        paths.append(path)
    if not entries:
        raise IndexFileError(f"{folder}: is a folder with no .rlz or .rlza files, not an index")
    return listed._replace(entries=entries), paths


@contextmanager
def writing(folder: str) -> Iterator[None]:
    """Make the folder if need be, keep other writers waiting, and finish what the last one left."""
    try:
        with suppress(FileExistsError):
            os.mkdir(folder)
        open(lock := os.path.join(folder, ".lock"), "ab").close()
        with atomic.locked(lock):
            _settle(folder)
            yield
    except OSError as error:
        raise IndexFileError(f"{folder}: cannot write the shards: {error.strerror}") from None


def check_own(folder: str) -> ShardList:
    """The list of a folder whose shards are to be replaced. Only those on it ever are."""
    listed = read_list(folder) or ShardList([])
    if others := sorted({*index_files(folder)} - {entry.file for entry in listed.entries}):
        raise IndexFileError(
            f"{folder}: holds {others[0]}, which would count as a shard; use an empty folder"
        )
    return listed


def commit(folder: str, new: ShardList, old: ShardList) -> None:
    """Inside `writing`, once each changed shard is staged."""
    dropped = {entry.file for entry in old.entries} - {entry.file for entry in new.entries}
    write_list(folder, new._replace(dropped=tuple(sorted(dropped))))
    _settle(folder)


def _settle(folder: str) -> None:
    listed = read_list(folder) or ShardList([])
    wanted = {staged(folder, entry.file): entry for entry in listed.entries}
    for name in os.listdir(folder):
        if name.startswith(".") and name.endswith(".next"):
            entry = wanted.get(path := os.path.join(folder, name))
            if entry is not None and entry.digest == index_file.stored_digest(path):
                os.replace(path, os.path.join(folder, entry.file))
            else:
                os.unlink(path)
    for name in listed.dropped:
        with suppress(FileNotFoundError):
            os.unlink(os.path.join(folder, name))
    if listed.dropped:
        write_list(folder, listed._replace(dropped=()))
