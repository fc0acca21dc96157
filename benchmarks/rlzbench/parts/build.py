"""File size, build time and peak memory, with one thread."""

from ..data.collection import Collection
from ..suite import Suite, log

GROWTH_PEERS = ("r-index", "move-r", "move-r-bigbwt", "agc")


def measure(suite: Suite, collection: Collection) -> None:
    suite.index_path(collection)
    # Aligners are built by the part that uses them, on its fewer collections.
    suite.peer_folders(collection, lambda peer: peer.operations not in (("align",), ("screen",)))


def build_peers(suite: Suite, collection: Collection) -> None:
    """Only the peers' indexes, so that later runs find them made."""
    for peer in suite.peer_folders(collection, lambda peer: peer.has_index):
        cost = suite.results.section("build", collection.name, peer.name)
        log(f"    {peer.name}: {cost['cpu_seconds']:.1f} CPU s, {cost['peak_bytes'] / 1e6:.0f} MB")


def measure_growth(suite: Suite) -> None:
    """The same over populations of more and more genomes."""
    for collection in suite.collections(suite.mode.growth):
        suite.index_path(collection)
        suite.peer_folders(collection, lambda peer: peer.name in GROWTH_PEERS)
        suite.results.put("growth", collection.name, entry={"genomes": len(collection.files)})
