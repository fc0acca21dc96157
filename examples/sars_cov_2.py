"""Index 418 public SARS-CoV-2 genomes and check the CDC's N1 assay against them.

Usage: python sars_cov_2.py [FASTA_OR_URL]
By default it downloads Nextstrain's example data (1.6 MB), which comes from GenBank.
"""

import sys
import tempfile
from pathlib import Path
from urllib.request import urlretrieve

import rlzidx

GENOMES = (
    "https://raw.githubusercontent.com/nextstrain/ncov/"
    "5993a7421ea707d4ca5262adcfe944027dc8620c/data/example_sequences.fasta.gz"
)
ASSAY = {
    "forward primer": "GACCCCAAAATCAGCGAAAT",
    "probe": "ACCCCGCATTACGTTTGGTGGACC",
    "reverse primer": "TCTGGTTACTGCCAGTTGAATCTG",
}


def build(source: str) -> rlzidx.Index:
    if "://" not in source:
        return rlzidx.build(source)
    with tempfile.TemporaryDirectory() as folder:
        path, _ = urlretrieve(source, Path(folder, "genomes"))
        return rlzidx.build(path)


def main() -> None:
    index = build(sys.argv[1] if len(sys.argv) > 1 else GENOMES)
    stats = index.stats()
    print(f"{stats['samples']} genomes, {stats['N']:,} bases, in {stats['bytes']:,} bytes")
    exact = index.count_by_sample(ASSAY.values()) > 0
    near = index.count_by_sample(ASSAY.values(), mismatches=2) > 0
    for name, has_exact, has_near in zip(ASSAY, exact, near, strict=True):
        print(
            f"{name}: exact in {has_exact.sum()}, 1 or 2 mismatches in "
            f"{(has_near & ~has_exact).sum()}, not found in {(~has_near).sum()}"
        )


if __name__ == "__main__":
    main()
