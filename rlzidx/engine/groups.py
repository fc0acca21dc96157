"""From a caller's `metadata` and `by` to groups of samples."""

import os
from typing import TYPE_CHECKING

from rlzidx.engine.base import Engine
from rlzidx.errors import QueryError
from rlzidx.runtime.paths import FilePath

if TYPE_CHECKING:
    from rlzidx.io.metadata import Groups


def groups_of(engine: Engine, metadata: FilePath | None, by: str | None) -> "Groups | None":
    if metadata is None and by is None:
        return None
    if metadata is None or by is None:
        raise QueryError("`metadata` and `by` go together")
    from rlzidx.io.metadata import read_groups

    return read_groups(os.fsdecode(metadata), by, engine.catalog.samples)
