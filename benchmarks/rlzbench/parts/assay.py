"""The time and memory of `rlzidx assay` with its page, on every core.

The ARTIC files are those of github.com/artic-network/primer-schemes, put in --data as
primer-schemes/V4.1_SARS-CoV-2.primer.bed and primer-schemes/V3_nCoV-2019.reference.fasta.
"""

from pathlib import Path
from statistics import median

import numpy as np

import rlzidx

from ..data.fasta import read_fasta, reverse_complement
from ..data.outbreak import outbreak
from ..data.population import SEED, random_bases
from ..errors import Unavailable, check_equal
from ..process import Command, run
from ..release import CURRENT
from ..suite import Suite

V4 = ["-F", "GTGYCAGCMGCCGCGGTAA", "-R", "GGACTACNVGGGTWTCTAAT"]  # 515F and 806R, for 16S rRNA
SCHEME = "primer-schemes/V4.1_SARS-CoV-2.primer.bed"
REFERENCE = "primer-schemes/V3_nCoV-2019.reference.fasta"


def measure(suite: Suite) -> None:
    for collection in suite.collections(suite.mode.part_collections.get("assay", ())):
        with suite.recording_absence("parts", collection.name, "assay"):
            primers: Command = (
                V4 if collection.name == "ssu" else ["--primers", _supplied(suite, SCHEME)]
            )
            _measure(
                suite,
                collection.name,
                suite.index_path(collection),
                primers,
                suite.mode.build_rounds,
            )
    name, path = f"outbreak-{suite.mode.outbreak}", suite.scratch / "outbreak.rlz"
    with suite.recording_absence("parts", name, "assay"):
        if suite.mode.invented_genes:
            reference, scheme = _invented_scheme(suite.scratch / "scheme.bed")
        else:
            ((_, reference),) = read_fasta(_supplied(suite, REFERENCE))
            scheme = _supplied(suite, SCHEME)
        rlzidx.build_from_records(outbreak(reference, _inserts(scheme), suite.mode.outbreak)).save(
            path
        )
        _measure(suite, name, path, ["--primers", scheme], 1)


def _measure(suite: Suite, name: str, index: Path, primers: Command, rounds: int) -> None:
    page = suite.scratch / "assay.html"
    runs = [
        run(CURRENT.command("assay", index, *primers, "--html", page), suite.scratch)
        for _ in range(rounds)
    ]
    header, *rows = (line.split("\t")[1:] for line in runs[0].output.splitlines())
    counts = np.array(rows, np.int64)
    with rlzidx.load(index) as opened:
        check_equal(
            {*counts.sum(axis=1).tolist()},
            {len(opened.samples)},
            f"samples with a status in {name}",
        )
    entry = {key: median(done.cost()[key] for done in runs) for key in runs[0].cost()}
    statuses = dict(zip(header, counts.sum(axis=0).tolist(), strict=True))
    suite.results.put(
        "assay",
        name,
        entry={
            **entry,
            "assays": len(rows),
            "page_bytes": page.stat().st_size,
            "statuses": statuses,
        },
    )


def _supplied(suite: Suite, name: str) -> Path:
    if not (suite.data / name).exists():
        raise Unavailable(f"missing: {name}; give its folder with --data")
    return suite.data / name


def _inserts(scheme: Path) -> list[tuple[int, int]]:
    """What each amplicon alone covers: from the end of the one before to the start of the next."""
    rows = [line.split("\t") for line in scheme.read_text().splitlines() if "_alt" not in line]
    lefts = sorted(int(row[2]) for row in rows if row[5] == "+")
    rights = sorted(int(row[1]) for row in rows if row[5] == "-")
    return list(zip([lefts[0], *rights[:-1]], [*lefts[1:], rights[-1]], strict=True))


def _invented_scheme(path: Path) -> tuple[bytes, Path]:
    genome = random_bases(2000, np.random.default_rng(SEED))
    with path.open("w") as out:
        for number, start in enumerate(range(30, 1500, 300)):
            for side, first, strand in ("LEFT", start, "+"), ("RIGHT", start + 380, "-"):
                site = genome[first : first + 22]
                letters = (site if strand == "+" else reverse_complement(site)).decode()
                print(
                    "c",
                    first,
                    first + 22,
                    f"x_{number}_{side}",
                    1,
                    strand,
                    letters,
                    sep="\t",
                    file=out,
                )
    return genome, path
