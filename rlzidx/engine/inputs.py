"""The inputs of a build or an append, when some of them may be indexes."""

import os
from itertools import groupby

from rlzidx.construction.jobs import Options
from rlzidx.engine.base import Engine
from rlzidx.engine.merging import check_editable
from rlzidx.engine.shards.folder import open_folder
from rlzidx.engine.single import open_engine
from rlzidx.errors import give_warning
from rlzidx.io.folders import may_be_genome
from rlzidx.io.inputs import expand_inputs
from rlzidx.io.sources import Source
from rlzidx.runtime.paths import descriptor_named_by
from rlzidx.storage import index_file, shard_list
from rlzidx.storage.suffixes import SHARD_LIST

Input = Engine | list[Source]


def inputs_of(paths: list[str], recursive: bool) -> list[Input]:
    """Each index, and the genomes between them."""
    inputs: list[Input] = []
    for is_index, run in groupby(paths, _is_index):
        own = list(run)
        inputs += map(_opened, own) if is_index else [expand_inputs(own, recursive)]
    return inputs or [expand_inputs([])]  # which is refused


def warn_of_idle_options(inputs: list[Input], options: Options) -> None:
    """Those that say how genomes are read do nothing to an index."""
    if (options.samples or options.ungap or any(options.naming)) and all(
        isinstance(own, Engine) for own in inputs
    ):
        give_warning(
            "an index keeps its letters, names and samples, so `samples`, `ungap`, `id_regexp` "
            "and `sample_regexp` do nothing here"
        )


def _opened(path: str) -> Engine:
    engine: Engine
    if os.path.isdir(path):
        engine = open_folder(path, True, None, quiet=True)
    else:
        engine = open_engine(path, quiet=True)
    check_editable(engine)
    return engine


def _is_index(path: str) -> bool:
    """A folder is one if it has shards and nothing that may be a genome."""
    try:
        if os.path.isdir(path):
            if os.path.exists(os.path.join(path, SHARD_LIST)):
                return True
            names = (name for _, _, names in os.walk(path) for name in names)
            return not any(map(may_be_genome, names)) and bool(shard_list.index_files(path))
        return path != "-" and descriptor_named_by(path) is None and index_file.is_index(path)
    except (OSError, ValueError):
        return False  # Reading it as a genome says what is wrong.
