"""What the suite needs from a peer, and the cache of built indexes."""

import json
import shutil
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

from ..data.collection import Collection
from ..data.patterns import KINDS
from ..errors import Unavailable
from ..files import kept
from ..process import Command, Run, run

COST_FILE = "cost.json"


@dataclass(frozen=True)
class Answer:
    """One batch of queries. `seconds` leaves out start-up and loading."""

    seconds: float
    hits: int
    load_seconds: float | None = None


class Peer:
    """A tool to compare with. Its index is whatever `build` leaves in the folder."""

    name: str
    programs: tuple[str, ...] = ()
    operations: tuple[str, ...] = ()  # "count" and "locate" are `search`; "align" is `align`.
    kinds: tuple[str, ...] = KINDS  # The kinds of pattern that `search` can time.
    both_strands = False  # Whether `search` covers the reverse strand too.
    skips_ambiguous = False  # Whether `align` leaves out sites with a letter other than ACGT.
    spans_sequences = False  # Whether `align` lets a hit run from one sequence into the next.
    has_index = True
    runs_once = False  # Too slow for more than one batch of one workload.
    # Limits that keep a slow tool from taking over the run.
    may_take_part = False  # Of a large collection, it gets as much as `shares` allows.
    max_collection_bases = 1 << 62
    max_batch_patterns = 1 << 62
    max_batch_bases = 1 << 62

    @property
    def folder_name(self) -> str:
        return self.name

    def build(self, collection: Collection, folder: Path) -> Run:
        """Index the collection with one thread."""
        raise NotImplementedError

    def unpack_command(self, folder: Path) -> Command:
        """For the operation "unpack": write the whole collection to standard output."""
        raise NotImplementedError

    def search(self, folder: Path, operation: str, patterns: Sequence[bytes], work: Path) -> Answer:
        """Run one of `operations` on patterns of equal length, with scratch files in `work`."""
        raise NotImplementedError

    def align(self, folder: Path, patterns: Sequence[bytes], mismatches: int, work: Path) -> Answer:
        """Locate with up to `mismatches` substitutions, on both strands."""
        raise NotImplementedError

    def require(self, collection: Collection) -> None:
        for program in self.programs:
            if not shutil.which(program):
                raise Unavailable(f"missing: {program} is not on PATH")
        if collection.bases > self.max_collection_bases:
            raise Unavailable(f"skipped: too slow above {self.max_collection_bases / 1e6:g} Mbp")

    def share_of(self, batch: list[bytes]) -> list[bytes]:
        """The start of a batch, as much as this tool is given."""
        return batch[: max(1, min(self.max_batch_patterns, self.max_batch_bases // len(batch[0])))]


class IndexCache:
    """Peers' indexes, kept between runs with what they cost to build."""

    def __init__(self, rebuild: bool, cached_only: bool) -> None:
        self._rebuild = rebuild
        self._cached_only = cached_only
        self._fresh: set[Path] = set()

    def get(self, peer: Peer, collection: Collection) -> tuple[Path, dict[str, Any]]:
        """The index's folder, and its size and cost."""
        peer.require(collection)
        folder = collection.folder / peer.folder_name
        if self._rebuild and folder not in self._fresh and folder.exists():
            shutil.rmtree(folder)
        if not folder.exists():
            if self._cached_only and peer.has_index:
                raise Unavailable("skipped: not built yet")
            kept(folder, lambda staging: _build(peer, collection, staging))
            self._fresh.add(folder)
        cost = json.loads((folder / COST_FILE).read_text())
        return folder, cost | {"cached": folder not in self._fresh}


def _build(peer: Peer, collection: Collection, folder: Path) -> None:
    folder.mkdir()
    cost = peer.build(collection, folder).cost()
    size = sum(path.stat().st_size for path in folder.iterdir())
    (folder / COST_FILE).write_text(json.dumps(cost | {"bytes": size, "built": str(date.today())}))


def run_less_startup(
    command: Command, patterns: Sequence[bytes], work: Path
) -> tuple[str, float, float]:
    """Run a tool that has no timer on a FASTA file of patterns, its last argument.

    Returns its output, its time less that of a run with one pattern, and the latter.
    """
    one = write_queries(patterns[:1], work)
    idle = min(run([*command, one], work).wall_seconds for _ in range(3))
    done = run([*command, write_queries(patterns, work)], work)
    return done.output, max(0.0, done.wall_seconds - idle), idle


def write_pizza_chili(patterns: Sequence[bytes], work: Path) -> Path:
    """The pattern format of the Pizza&Chili corpus: a header, then the patterns end to end."""
    header = f"# number={len(patterns)} length={len(patterns[0])} file=x forbidden=\n"
    path = work / "patterns"
    path.write_bytes(header.encode() + b"".join(patterns))
    return path


def write_queries(patterns: Sequence[bytes], work: Path) -> Path:
    path = work / "patterns.fa"
    path.write_bytes(b"".join(b">%d\n%s\n" % query for query in enumerate(patterns)))
    return path
