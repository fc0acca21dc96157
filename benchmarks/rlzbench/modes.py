"""How much each mode measures."""

from dataclasses import dataclass

from .data.genome import Genome
from .data.synthetic import Spec


@dataclass(frozen=True)
class Mode:
    name: str
    tools: tuple[str, ...]
    collections: tuple[str, ...]
    # Parts that have collections of their own.
    part_collections: dict[str, tuple[str, ...]]
    growth: tuple[str, ...]
    scale: tuple[Spec, ...]
    genome: Genome
    # A timing of one side is the best of `repeats`. A comparison of two sides has `rounds`.
    repeats: int
    rounds: int
    # How long a round's batch should last: on one thread, or on both releases together.
    batch_seconds: float
    # Pattern length -> patterns in a batch.
    exact_batches: dict[int, int]
    large_batch: int
    inexact_batch: int
    mismatches: tuple[int, ...]
    regions: int
    reads: int
    records: int
    appends: int
    repeat_letters: int
    shards: int
    # For the screen: how many genes to make up in place of ResFinder's, and what to put them in.
    invented_genes: int
    planted: int
    carriers: Spec
    outbreak: int  # genomes for the assay, whose scheme is made up too if the genes are
    peer_minutes: int = 30  # for a peer's build of a large collection

    @property
    def build_rounds(self) -> int:
        """Fewer, since a build can take minutes."""
        return (self.rounds + 1) // 2


FULL = Mode(
    name="full",
    tools=(
        *("r-index", "move-r", "move-r-rlzsa", "move-r-bigbwt", "stpd", "sdsl-fm", "ropebwt3"),
        *("agc", "mbgc", "xz", "gzip", "pysam", "bowtie", "move-rb", "blast", "minimap2"),
    ),
    collections=(
        *("spn", "sc2", "saureus", "salmonella", "hpylori", "lsu", "ssu"),
        *("sars418", "pop-100", "pop-1000"),
    ),
    part_collections={
        **dict.fromkeys(("inexact", "edits", "mems"), ("saureus", "pop-100")),
        **dict.fromkeys(("gene-calls", "types", "nearest", "editing"), ("spn",)),
        "variants": ("sc2",),
        "shards": ("spn", "sc2"),
        "assay": ("sars418", "ssu"),
        **dict.fromkeys(("screen", "baseline-screen"), ("spn", "saureus", "salmonella")),
        "robustness": ("saureus", "hpylori", "sars418", "human_LPA_14"),
        "reads": ("saureus", "lsu", "pop-1000"),
        "parallel": ("pop-1000", "ssu"),
        "append": ("pop-1000", "ssu"),
        "appends": ("saureus", "lsu", "pop-100"),
    },
    growth=("pop-10", "pop-30", "pop-100", "pop-300", "pop-1000"),
    scale=(
        Spec("haplotypes", 1_000, 1_000_000),
        Spec("haplotypes", 10_000, 1_000_000),
        Spec("chromosomes", 20, 100_000_000),
        Spec("viruses", 100_000, 30_000),
        Spec("bacteria", 125, 2_000_000),
        Spec("bacteria", 500, 2_000_000),
    ),
    genome=Genome(1_000, 5),
    repeats=5,
    rounds=6,
    batch_seconds=0.5,
    exact_batches={12: 2_000, 32: 2_000, 150: 2_000, 1_000: 400, 10_000: 50},
    large_batch=20_000,
    inexact_batch=1_000,
    mismatches=(1, 2, 3),
    regions=2_000,
    reads=300_000,
    records=1_000_000,
    appends=20,
    repeat_letters=3_000,
    shards=1_000,
    invented_genes=0,
    planted=1_000,
    carriers=Spec("bacteria", 500, 2_000_000),
    outbreak=100_000,
)

QUICK = Mode(
    name="quick",
    tools=("r-index", "move-r", "agc", "gzip", "pysam", "seqkit"),
    collections=("pop-10",),
    part_collections={},
    growth=("pop-3", "pop-10"),
    scale=(
        Spec("haplotypes", 100, 100_000),
        Spec("haplotypes", 1_000, 100_000),
        Spec("chromosomes", 5, 2_000_000),
        Spec("viruses", 1_000, 30_000),
        Spec("bacteria", 20, 200_000),
        Spec("bacteria", 80, 200_000),
    ),
    genome=Genome(4, 5),
    repeats=2,
    rounds=2,
    batch_seconds=0.05,
    exact_batches={32: 2_000, 150: 1_000, 1_000: 100},
    large_batch=10_000,
    inexact_batch=1_000,
    mismatches=(2,),
    regions=1_000,
    reads=20_000,
    records=10_000,
    appends=3,
    repeat_letters=1_000,
    shards=100,
    invented_genes=200,
    planted=100,
    carriers=Spec("bacteria", 20, 200_000),
    outbreak=2_000,
)

TINY = Mode(
    name="tiny",
    tools=(
        *("naive", "r-index", "move-r", "move-r-rlzsa", "move-r-bigbwt", "stpd", "ropebwt3"),
        *("agc", "mbgc", "xz", "gzip", "pysam", "seqkit", "blast"),
    ),
    collections=("toy-6",),
    part_collections={},
    growth=("toy-3", "toy-6"),
    scale=(
        Spec("chromosomes", 3, 50_000),
        Spec("viruses", 50, 10_000),
        Spec("bacteria", 5, 20_000),
    ),
    genome=Genome(1, 2),
    repeats=1,
    rounds=1,
    batch_seconds=0.002,
    exact_batches={12: 20, 150: 20},
    large_batch=50,
    inexact_batch=5,
    mismatches=(2,),
    regions=50,
    reads=200,
    records=200,
    appends=1,
    repeat_letters=90,
    shards=10,
    invented_genes=10,
    planted=10,
    carriers=Spec("bacteria", 5, 20_000),
    outbreak=50,
)
