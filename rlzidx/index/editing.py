"""The methods of `Index` that give another index. The one that is asked stays as it is."""

import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, TypeVar

from rlzidx.engine.base import Engine
from rlzidx.errors import InputError, QueryError
from rlzidx.runtime.paths import FilePath

if TYPE_CHECKING:
    from rlzidx.io.sample_lists import SampleList
    from rlzidx.runtime.workers import Executor

Edited = TypeVar("Edited", bound="Editing")


class Editing:
    def __init__(self, engine: Engine) -> None:
        self._engine = engine

    def append(
        self: Edited,
        paths: FilePath | Iterable[FilePath],
        *,
        skip_existing: bool = False,
        replace: bool = False,
        samples: str | None = None,
        threads: int | None = None,
        progress: bool = False,
        executor: "Executor | None" = None,
        ungap: bool = False,
        id_regexp: str | None = None,
        sample_regexp: str | None = None,
        recursive: bool = False,
        file_list: FilePath | None = None,
    ) -> Edited:
        """A new index with more samples in it. One that is there already draws a warning.

        Args:
            paths, threads, progress, executor, ungap, id_regexp, recursive, file_list: as for
                `build`.
            skip_existing: leave out each new sample whose name the index has.
            replace: remove each old sample whose name is among the new.
            samples, sample_regexp: as for `build`; by default, the way that this index was built.

        Raises:
            InputError, MemoryLimitError: as `build` does.

        >>> _ = pathlib.Path("more.fa").write_text(">b\\nGATTTCA\\n")
        >>> rlzidx.build_from_records([("a", "GATTACA")]).append("more.fa").count("GATT")
        2
        """
        from rlzidx.construction import jobs
        from rlzidx.engine.adding import appended
        from rlzidx.engine.inputs import inputs_of
        from rlzidx.io.inputs import given_paths

        if skip_existing and replace:
            raise InputError("give `skip_existing=True` or `replace=True`, not both")
        options = jobs.Options.checked(
            samples, threads, progress, executor, ungap, id_regexp, sample_regexp
        )
        inputs = inputs_of(given_paths(paths, file_list), recursive)
        return type(self)(appended(self._engine, inputs, options, skip_existing, replace))

    def select(
        self: Edited, only: "SampleList | None" = None, exclude: "SampleList | None" = None
    ) -> Edited:
        """Some of the samples, which answer as an index of just those would.

        This costs next to nothing, but `mems`, `stats` and `save` first build that index.

        Args:
            only, exclude: names of samples; or a file of them, or a str of them joined by commas.

        Raises:
            QueryError: for a name that the index lacks, or if no sample would be left.

        >>> index = rlzidx.build_from_records([("a", "GATTACA"), ("b", "GATTTCA")])
        >>> index.select(exclude=["a"]).count("GATT")
        1
        """
        from rlzidx.engine.editing import chosen_samples, selected

        chosen = chosen_samples(self._engine.catalog.samples, only, exclude)
        return type(self)(selected(self._engine, chosen))

    def remove(
        self: Edited,
        samples: str | Iterable[str] = (),
        *,
        file: FilePath | None = None,
        threads: int | None = None,
        progress: bool = False,
    ) -> Edited:
        """A new index without some samples. Nothing of their names or own letters is saved with it.

        Args:
            samples: their names.
            file: more names, one on a line.
            threads, progress: as for `build`.

        Raises:
            QueryError: as `select` does.

        >>> rlzidx.build_from_records([("a", "GATTACA"), ("b", "GATTTCA")]).remove("a").samples
        ['b']
        """
        from rlzidx.engine.editing import removed
        from rlzidx.io.sample_lists import read_names

        names = [samples] if isinstance(samples, str) else list(samples)
        if file is not None:
            names += read_names(os.fsdecode(file), set(self._engine.catalog.samples))
        if not names:
            raise QueryError("no samples were given")
        return type(self)(removed(self._engine, names, threads, progress))

    def rename(self: Edited, mapping: Mapping[str, str] | FilePath) -> Edited:
        """A new index in which some samples have other names. Their sequences keep theirs.

        Args:
            mapping: from old names to new; or a table of those two columns, as text or .xlsx.

        Raises:
            QueryError: for a name that the index lacks, or that two samples would have.
            InputError: for a table that cannot be read.

        >>> rlzidx.build_from_records([("a", "GATTACA")]).rename({"a": "b"}).samples
        ['b']
        """
        from rlzidx.engine.editing import renamed
        from rlzidx.io.sample_lists import read_renaming

        if isinstance(mapping, str | bytes | os.PathLike):
            mapping = read_renaming(os.fsdecode(mapping), set(self._engine.catalog.samples))
        return type(self)(renamed(self._engine, dict(mapping)))
