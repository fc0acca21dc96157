"""File size, build time and peak memory, with one thread."""

from ..data.collection import Collection
from ..suite import Suite

GROWTH_PEERS = ("r-index", "move-r", "move-r-bigbwt", "agc")


def measure(suite: Suite, collection: Collection) -> None:
    suite.index_path(collection)
    # Aligners are built by the part that uses them, on its fewer collections.
    suite.peer_folders(collection, lambda peer: peer.operations not in (("align",), ("screen",)))


def measure_growth(suite: Suite) -> None:
    """The same over populations of more and more genomes."""
    for collection in suite.collections(suite.mode.growth):
        suite.index_path(collection)
        suite.peer_folders(collection, lambda peer: peer.name in GROWTH_PEERS)
        suite.results.put("growth", collection.name, entry={"genomes": len(collection.files)})
