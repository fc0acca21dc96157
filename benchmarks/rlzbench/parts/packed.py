"""The packed form beside other archives: its size, and the time to make it and to get out of it."""

import filecmp
from functools import partial

import rlzidx

from ..data.collection import Collection
from ..errors import check_equal
from ..process import run, time_pipe
from ..release import CURRENT
from ..results import OURS
from ..rounds import alternate, compare, compare_runs
from ..suite import Suite


def measure(suite: Suite, collection: Collection) -> None:
    index, scratch = suite.index_path(collection), suite.scratch
    packed, again = scratch / "packed.rlza", scratch / "unpacked.rlz"

    def convert() -> tuple[float, float]:
        packing = CURRENT.pack(index, packed)
        unpacking = run(CURRENT.command("unpack", "-t", "1", packed, "-o", again), scratch)
        check_equal(filecmp.cmp(index, again, shallow=False), True, "unpacking gives the index")
        return packing.wall_seconds, unpacking.wall_seconds

    def build() -> tuple[float, float]:
        seconds = CURRENT.build(collection.files, again).wall_seconds
        return seconds, seconds

    rounds = alternate(suite.mode.build_rounds, convert, build)
    with rlzidx.load(packed) as opened:
        last_sample = opened.samples[-1]
    extract = partial(CURRENT.command, "extract", packed)
    entry = {
        "bytes": packed.stat().st_size,
        "pack": compare([(ours[0], built[0]) for ours, built in rounds]),
        "unpack": compare([(ours[1], built[1]) for ours, built in rounds]),
        "fasta_seconds": time_pipe(scratch, extract(), collection.bases),
        "sample_seconds": time_pipe(scratch, extract("--sample", last_sample), 1),
    }
    suite.results.put("packed", collection.name, OURS, entry=entry)
    archives = suite.peer_folders(collection, lambda peer: "unpack" in peer.operations)
    for peer, folder in archives.items():
        seconds = time_pipe(scratch, peer.unpack_command(folder), collection.bases)
        cost = suite.results.section("build", collection.name, peer.name)
        entry = cost | {"fasta_seconds": seconds}
        if "pack" in peer.operations:
            theirs = partial(peer.build, collection, scratch)
            runs = alternate(suite.mode.build_rounds, theirs, partial(CURRENT.pack, index, packed))
            speed = compare_runs(runs)["wall_seconds"]
            entry |= {"speed": speed, "wall_seconds": speed["top"]}
        suite.results.put("packed", collection.name, peer.name, entry=entry)
