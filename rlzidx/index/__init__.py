"""The index: the object that users hold. The modules beside this have more of its methods."""

from collections.abc import Iterable
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any, NoReturn

from rlzidx.engine.single import Engine, Origin, open_engine
from rlzidx.errors import IndexFileError
from rlzidx.index.analyses import Analyses
from rlzidx.index.genes import GeneAnalyses
from rlzidx.index.letters import Letters
from rlzidx.index.searches import Searches
from rlzidx.results.sequences import Sequences, sequences_table
from rlzidx.runtime.paths import FilePath
from rlzidx.storage import index_file
from rlzidx.storage.index_file import Sections

if TYPE_CHECKING:
    from rlzidx.runtime.workers import Executor


class _Unusable:
    """Takes the place of the engine, and says why at each use."""

    def __init__(self, reason: str) -> None:
        self._reason = reason

    def __getattr__(self, name: str) -> NoReturn:
        raise IndexFileError(self._reason)


class Index(Searches, Analyses, GeneAnalyses, Letters):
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
        self._engine = Engine(content) if isinstance(content, dict) else content
        self._lock = ExitStack()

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

        >>> stats = rlzidx.build_from_records([("a", "GATTACA"), ("b", "GATTACA")]).stats()
        >>> stats["N"], stats["r"], stats["d"]
        (14, 2, 1)
        """
        return self._engine.stats()

    def append(
        self,
        paths: FilePath | Iterable[FilePath],
        *,
        samples: str | None = None,
        threads: int | None = None,
        progress: bool = False,
        executor: "Executor | None" = None,
        ungap: bool = False,
        id_regexp: str | None = None,
        sample_regexp: str | None = None,
        recursive: bool = False,
        file_list: FilePath | None = None,
    ) -> "Index":
        """A new index with more files in it. This one stays as it is.

        Args:
            paths, threads, progress, executor, ungap, id_regexp, recursive, file_list: as for
                `build`.
            samples, sample_regexp: as for `build`; by default, the way that this index was built.

        Raises:
            InputError, MemoryLimitError: as `build` does.

        >>> _ = pathlib.Path("more.fa").write_text(">b\\nGATTTCA\\n")
        >>> rlzidx.build_from_records([("a", "GATTACA")]).append("more.fa").count("GATT")
        2
        """
        from rlzidx.construction import jobs
        from rlzidx.engine.pooling import warn_of_pooled_genomes
        from rlzidx.io.inputs import given_paths

        options = jobs.Options.checked(
            samples, threads, progress, executor, ungap, id_regexp, sample_regexp, recursive
        )
        given = given_paths(paths, file_list)
        engine = Engine(jobs.appended(self._engine.store(threads), given, options))
        engine.guarded = self._engine.guarded
        warn_of_pooled_genomes(engine, len(self._engine.lengths))
        return Index(engine)

    def save(
        self, path: FilePath, *, packed: bool | None = None, threads: int | None = None
    ) -> None:
        """Write the index, atomically.

        Args:
            path: only an index or an empty file is ever replaced.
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
        self._lock.close()
        self._engine = _Unusable("the index is closed")  # type: ignore[assignment]

    def __enter__(self) -> "Index":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        if not isinstance(self._engine, Engine):
            return "<Index: closed>"
        counts = "{samples:,} samples, {sequences:,} sequences, {N:,} letters"
        return f"<Index: {counts.format_map(self.stats())}>"

    def __reduce__(self) -> tuple[Any, ...]:
        origin = self._engine.origin
        return (Index, (self._engine.sections,)) if origin is None else (_reload, (origin,))


def engine_of(index: Index) -> Engine:
    """Private: the way in for `rlzidx.structures`."""
    return index._engine


def load(path: FilePath, *, check_sums: bool = True, lock: bool = False) -> Index:
    """Map an index file or a packed file, read-only.

    Args:
        path: a file of an older format is left as it is, and converted in memory with a warning.
            A packed file's search structures are derived at its first search.
        check_sums: False saves reading a very large file once. Damage may then go unnoticed, and
            give wrong answers or a crash.
        lock: for rewriting the file. Wait for any other writer, and keep them waiting until the
            index is closed; and find out now if the file cannot be replaced.

    Raises:
        IndexFileError: if the file is missing, damaged, no index, or too new.

    >>> rlzidx.build_from_records([("a", "GATTACA")]).save("tiny.rlz")
    >>> with rlzidx.load("tiny.rlz") as index:
    ...     index.count("TTA")
    1
    """
    if not lock:
        return Index(open_engine(path, check_sums))
    with ExitStack() as stack:
        stack.enter_context(index_file.locked(path))
        index_file.read(path, check_sums=False)  # What is no index is refused as that.
        index_file.check_writable(path)
        index = Index(open_engine(path, check_sums, quiet=True))
        index._lock = stack.pop_all()
    return index


def upgrade(path: FilePath) -> bool:
    """Rewrite the file at `path` in the newest format, atomically. False if it has that already.

    Raises:
        IndexFileError: as `load` and `Index.save` do.

    >>> rlzidx.build_from_records([("a", "GATTACA")]).save("tiny.rlz")
    >>> rlzidx.upgrade("tiny.rlz")
    False
    """
    with index_file.locked(path):
        if index_file.read(path).version == index_file.FORMAT_VERSION:
            return False
        with load(path, check_sums=False, lock=True) as index:
            index.save(path)
    return True


def _reload(origin: Origin) -> Index:
    """Fails at first use, not here: an error in unpickling would leave a process pool waiting."""
    try:
        engine = open_engine(origin.path, origin.check_sums, quiet=True)
        if engine.origin == origin:
            return Index(engine)
        reason = f"{origin.path}: the index has changed since it was pickled"
    except IndexFileError as error:
        reason = str(error)
    return Index(_Unusable(reason))  # type: ignore[arg-type]
