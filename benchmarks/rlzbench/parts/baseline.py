"""Building, packing and screening beside another release, round by round."""

from functools import partial
from itertools import product
from pathlib import Path

from ..data.collection import Collection
from ..errors import Unavailable
from ..peers.baseline import INDEX
from ..process import Run
from ..release import CURRENT, Release
from ..rounds import all_in_turn, alternate, compare, compare_runs
from ..suite import Suite
from .screen import write_genes

Side = tuple[Release, Path]  # a release, and its own index of the collection


def sides(suite: Suite, collection: Collection) -> tuple[Side, Side]:
    """The baseline's, then ours. Every ratio here is of the first to the second: a gain."""
    if suite.baseline is None:
        raise Unavailable("skipped: no --baseline was given")
    folder = suite.peer_folder(collection, suite.baseline)
    return (suite.baseline.release, folder / INDEX), (CURRENT, suite.index_path(collection))


def measure_build(suite: Suite, collection: Collection) -> None:
    """On one core and on two, and our one core against our two."""
    (theirs, _), (ours, _) = sides(suite, collection)
    out = suite.scratch / "side-by-side.rlz"
    builds = {
        f"{name} {cores}": partial(release.build, collection.files, out, cores)
        for cores, (name, release) in product((1, 2), (("theirs", theirs), ("ours", ours)))
    }
    rounds = [all_in_turn(number, builds) for number in range(suite.mode.build_rounds)]
    pairs = {
        "one core": ("theirs 1", "ours 1"),
        "two cores": ("theirs 2", "ours 2"),
        "second core": ("ours 1", "ours 2"),
    }
    entry = {
        name: compare_runs([(runs[top], runs[bottom]) for runs in rounds])
        for name, (top, bottom) in pairs.items()
    }
    suite.results.put("baseline-build", collection.name, entry=entry)


def measure_pack(suite: Suite, collection: Collection) -> None:
    outs = suite.scratch / "theirs.rlza", suite.scratch / "ours.rlza"
    theirs, ours = (
        partial(release.pack, index, out)
        for (release, index), out in zip(sides(suite, collection), outs, strict=True)
    )
    entry = compare_runs(alternate(suite.mode.build_rounds, theirs, ours))
    entry["bytes"] = compare([(outs[0].stat().st_size, outs[1].stat().st_size)])
    suite.results.put("baseline-pack", collection.name, entry=entry)


def measure_screen(suite: Suite, collection: Collection) -> None:
    """The loci may differ, since a release may find more. The part `screen` scores them."""
    theirs, ours = sides(suite, collection)
    genes = write_genes(suite)

    def screen(release: Release, index: Path) -> Run:
        return release.screen(index, genes, suite.scratch / "loci.tsv")

    runs = alternate(suite.mode.build_rounds, partial(screen, *theirs), partial(screen, *ours))
    suite.results.put("baseline-screen", collection.name, entry=compare_runs(runs))
