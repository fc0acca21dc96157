"""What an edit costs beside a build, and a collection as 1, 8 and 64 shards."""

import re
import resource
import shutil
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

import rlzidx

from ..data.collection import Collection
from ..data.fasta import write_fasta
from ..data.patterns import diverge
from ..data.repeats import draw_bases
from ..errors import Unavailable, check_equal
from ..process import Command, Run, run
from ..release import CURRENT
from ..rounds import all_in_turn, alternate, compare, compare_runs
from ..suite import Suite
from .screen import write_genes

SHARDS = 1, 8, 64
OPEN_FILES = 256
GENE_LETTERS = 1_000
SINGLE_GENES = 9  # A stretch with a repeat in it costs far more, so one would not be typical.


def measure_edits(suite: Suite, collection: Collection) -> None:
    folder, whole = suite.scratch, suite.index_path(collection)
    halves, edited = [folder / "first.rlz", folder / "second.rlz"], folder / "edited.rlz"
    with rlzidx.load(whole) as index:
        samples = index.samples
        index.select(samples[: len(samples) // 2]).save(halves[0])
        index.select(samples[len(samples) // 2 :]).save(halves[1])
    (folder / "names.tsv").write_text(f"{samples[0]}\trenamed\n")

    def timed(*arguments: str | int | Path) -> tuple[float, int]:
        shutil.copy(whole, edited)
        return run(CURRENT.command(*arguments), folder).wall_seconds, edited.stat().st_size

    sides: dict[str, Callable[[], tuple[float, int]]] = {
        "build": lambda: (CURRENT.build(collection.files, edited).wall_seconds, 0),
        "merge of two halves": partial(timed, "build", "-t", 1, "-o", edited, *halves),
        "remove": partial(timed, "remove", "-t", 1, edited, samples[0]),
        "rename": partial(timed, "rename", edited, "-f", "names.tsv"),
    }
    rounds = [all_in_turn(number, sides) for number in range(suite.mode.build_rounds)]
    for name in list(sides)[1:]:
        entry = compare([(own[name][0], own["build"][0]) for own in rounds])
        entry["size"] = rounds[0][name][1] / whole.stat().st_size
        suite.results.put("tasks", collection.name, f"{name} / build, time", entry=entry)


def measure_shards(suite: Suite, collection: Collection) -> None:
    """A worker is a core of this machine."""
    folder, genes, answers = suite.scratch / "shards", write_genes(suite), set()
    with rlzidx.load(suite.index_path(collection)) as index:
        count, stretches = len(index.samples), _definite_stretches(index)
    singles = [
        write_fasta(suite.scratch / f"gene{number}.fa", [("gene", gene)])
        for number, gene in enumerate(stretches)
    ]
    genes.write_bytes(genes.read_bytes() + singles[0].read_bytes())

    def build(size: int, workers: int) -> Run:
        shutil.rmtree(folder, ignore_errors=True)
        command: Command = ["build", "-t", workers, "--shard-size", size, "-o", folder]
        return run(CURRENT.command(*command, *collection.files), suite.scratch)

    def screen(queries: Path, workers: int) -> Run:
        return run(CURRENT.command("screen", folder, "-t", workers, "-f", queries), suite.scratch)

    for shards in SHARDS:
        size, rounds = -(-count // shards), suite.mode.build_rounds
        builds = alternate(rounds, partial(build, size, 1), partial(build, size, 2))
        screens = alternate(rounds, partial(screen, genes, 1), partial(screen, genes, 2))
        answers |= {own.output for pair in screens for own in pair}
        check_equal(len(answers), 1, "different answers from shards")
        alone = sorted((screen(own, 1) for own in singles), key=lambda own: own.wall_seconds)
        entry = {
            "bytes": sum(path.stat().st_size for path in folder.glob("*.rlz")),
            "build": compare_runs(builds),
            "screen": compare_runs(screens),
            "one gene": alone[len(alone) // 2].cost(),
            "slowest gene": alone[-1].cost(),
        }
        suite.results.put("shards", collection.name, str(shards), entry=entry)


def _definite_stretches(index: rlzidx.Index) -> list[bytes]:
    """Each a gene's worth of letters with no N, spread along the longest sequence that has any."""
    for number in np.argsort(-index.sequences.length, kind="stable").tolist():
        letters = index.extract(number).upper().encode()
        if found := re.findall(b"[ACGT]{%d}" % GENE_LETTERS, letters):
            count = min(SINGLE_GENES, len(found))
            return [found[step * len(found) // count] for step in range(count)]
    raise Unavailable(f"skipped: no sequence has {GENE_LETTERS} definite bases in a row")


def measure_many_shards(suite: Suite) -> None:
    """Generated: each shard is two genomes of its own species."""
    rng, most = np.random.default_rng(0), suite.mode.shards
    species = (draw_bases(10 * suite.mode.repeat_letters, rng).tobytes() for _ in range(most))
    genomes = [own for first in species for own in (first, diverge(first, 0.01, rng))]
    gene = write_fasta(suite.scratch / "gene.fa", [("gene", genomes[0][:600])])
    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (OPEN_FILES, limits[1]))
    try:
        for count in most // 10, most:
            records = [(f"g{n}", own) for n, own in enumerate(genomes[: 2 * count])]
            fasta = write_fasta(suite.scratch / "species.fa", records)
            folder = suite.scratch / f"many{count}"
            commands: dict[str, Command] = {
                "build": ["build", "--shard-size", 2, "-o", folder, fasta],
                "locate": ["locate", folder, "-p", "ACGTACGT"],
                "calls": ["screen", folder, "--calls", "-f", gene],
                "nearest": ["nearest", folder, gene],
            }
            entry = {
                name: run(CURRENT.command(*command, "-t", 1), suite.scratch).cost()
                for name, command in commands.items()
            }
            suite.results.put("many shards", str(count), entry=entry)
    finally:
        resource.setrlimit(resource.RLIMIT_NOFILE, limits)
