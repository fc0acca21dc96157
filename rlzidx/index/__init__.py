"""The index: the object that users hold. The modules beside this have more of its methods."""

import os
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any

from rlzidx.engine.base import Engine
from rlzidx.engine.single import Single, Unusable, open_engine
from rlzidx.index.analyses import Analyses
from rlzidx.index.editing import Editing
from rlzidx.index.genes import GeneAnalyses
from rlzidx.index.letters import Letters
from rlzidx.index.nearest import Nearest
from rlzidx.index.searches import Searches
from rlzidx.results.sequences import Sequences, sequences_table
from rlzidx.runtime.paths import FilePath
from rlzidx.storage import index_file
from rlzidx.storage.index_file import Sections

if TYPE_CHECKING:
    from rlzidx.runtime.workers import Executor


class Index(Searches, Analyses, GeneAnalyses, Nearest, Letters, Editing):
    """A searchable, compressed collection, made by `build`, `build_from_records` or `load`.

    It never changes, so threads may share it. One that was loaded pickles as its path.
    Positions are 0-based and half-open, on the forward strand. Searches ignore case and read U as
    T. Any use of an index that is closed raises IndexFileError.

    >>> index = rlzidx.build_from_records([("a", "GATTACA"), ("b", "GATTTCA")])
    >>> index.samples, "ATTAC" in index
    (['a', 'b'], True)
    """

    def __init__(self, content: Engine | Sections) -> None:
        """Private."""
        self._engine = Single(content) if isinstance(content, dict) else content
        self._resources = ExitStack()  # a lock, and open shards

    @property
    def samples(self) -> list[str]:
        """The names of the samples in input order, as a new list each time."""
        return list(self._engine.catalog.samples)

    @property
    def sequences(self) -> Sequences:
        """The sequences in input order, each with `sample`, `name`, `description` and `length`."""
        return sequences_table(self._engine)

    def stats(self) -> dict[str, Any]:
        """Counts and sizes.

        `N` is the letters in the collection, `n` those in the dictionary (one strand), `r` the
        phrases, `d` the distinct phrases and `runs` the runs in their BWT. `bytes` is the size of
        the file and `components` divides it. `letters` are those of the dictionary, both strands.
        For a folder these are sums, and `shards` is their number.

        >>> stats = rlzidx.build_from_records([("a", "GATTACA"), ("b", "GATTACA")]).stats()
        >>> stats["N"], stats["r"], stats["d"]
        (14, 2, 1)
        """
        return self._engine.stats()

    def save(
        self, path: FilePath, *, packed: bool | None = None, threads: int | None = None
    ) -> None:
        """Write the index, atomically.

        Args:
            path: only an index or an empty file is ever replaced. Shards go to a folder as they
                are, and to a file as one index.
            packed: write the much smaller packed form, which `load` opens too. By default, that is
                written only over the packed file that this index came from.
            threads: for deriving the index from a packed file; by default, every core.

        Raises:
            IndexFileError: if the file cannot be written, or if this index was loaded from it and
                it has changed since.

        >>> rlzidx.build_from_records([("a", "GATTACA")]).save("tiny.rlz")
        """
        self._engine.save(path, packed, threads)

    def close(self) -> None:
        """Unlock the file, which is unmapped once no result refers to it. `with` calls this."""
        self._resources.close()
        self._engine = Unusable("the index is closed")  # type: ignore[assignment]

    def __enter__(self) -> "Index":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        if not isinstance(self._engine, Engine):
            return "<Index: closed>"
        samples, lengths = self._engine.sample_count, self._engine.lengths
        return (
            f"<Index: {samples:,} samples, {len(lengths):,} sequences, {lengths.sum():,} letters>"
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return Index, (self._engine,)


def engine_of(index: Index) -> Single:
    """Private: the way in for `rlzidx.structures`."""
    if not isinstance(engine := index._engine, Single):
        raise TypeError(f"{engine.name} is a selection or a folder; save it as one file first")
    return engine


def load(
    path: FilePath,
    *,
    check_sums: bool = True,
    lock: bool = False,
    executor: "Executor | None" = None,
) -> Index:
    """Map an index file, a packed file or a folder of such shards, read-only.

    Args:
        path: a file of an older format is left as it is, and converted in memory with a warning.
            A packed file's search structures are derived at its first search.
        check_sums: False saves reading a very large file once. Damage may then go unnoticed, and
            give wrong answers or a crash.
        lock: for rewriting the file. Wait for any other writer, and keep them waiting until the
            index is closed; and find out now if the file cannot be replaced.
        executor: a `concurrent.futures.Executor` or a Dask client, whose workers search a folder's
            shards. They must find them at the same path. One file is searched here.

    Raises:
        IndexFileError: if the file is missing, damaged, no index, or too new; or if a folder is
            unfinished, has lost a shard, or has a sample twice.

    >>> rlzidx.build_from_records([("a", "GATTACA")]).save("tiny.rlz")
    >>> with rlzidx.load("tiny.rlz") as index:
    ...     index.count("TTA")
    1
    """
    if os.path.isdir(path):
        return _load_folder(os.fsdecode(path), check_sums, lock, executor)
    if not lock:
        return Index(open_engine(path, check_sums))
    with ExitStack() as stack:
        stack.enter_context(index_file.locked(path))
        index_file.read(path, check_sums=False)  # What is no index is refused as that.
        index_file.check_writable(path)
        index = Index(open_engine(path, check_sums, quiet=True))
        index._resources = stack.pop_all()
    return index


def _load_folder(path: str, check_sums: bool, lock: bool, executor: "Executor | None") -> Index:
    from rlzidx.engine.shards.folder import open_folder
    from rlzidx.storage import shard_list

    with ExitStack() as stack:
        if lock:
            shard_list.shards_in(path)  # What is no index is refused as that.
            stack.enter_context(shard_list.writing(path))
        index = Index(engine := open_folder(path, check_sums, executor, quiet=lock))
        stack.callback(engine.asker.close)
        index._resources = stack.pop_all()
    return index


def upgrade(path: FilePath) -> bool:
    """Rewrite the file or folder at `path` in the newest format, atomically. False if it has that.

    Raises:
        IndexFileError: as `load` and `Index.save` do.

    >>> rlzidx.build_from_records([("a", "GATTACA")]).save("tiny.rlz")
    >>> rlzidx.upgrade("tiny.rlz")
    False
    """
    if os.path.isdir(path):
        from rlzidx.engine.shards.folder import upgrade_folder

        return upgrade_folder(os.fsdecode(path))
    with index_file.locked(path):
        if index_file.read(path).version == index_file.FORMAT_VERSION:
            return False
        with load(path, check_sums=False, lock=True) as index:
            index.save(path)
    return True
