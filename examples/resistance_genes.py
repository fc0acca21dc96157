"""Resistance genes across a collection, as a heat map of identity. Needs pandas and matplotlib.

Usage: python resistance_genes.py [PICTURE.png [INDEX GENES.fa]]

GENES.fa could be ResFinder's. Without the last two, the strains and the genes are generated.
"""

import sys

import pandas as pd
from Bio import SeqIO
from matplotlib.figure import Figure
from strains import make_genes, make_strains

import rlzidx


def identities(index: rlzidx.Index, genes: dict[str, str]) -> pd.DataFrame:
    """A row for each gene that is found and a column for each sample: the best locus, or NaN."""
    loci = index.screen(genes.values()).to_pandas()
    loci["gene"] = [list(genes)[query] for query in loci["query"]]
    best = loci.groupby(["gene", "sample"])["identity"].max()
    return best.unstack().reindex(columns=index.samples)


def draw(table: pd.DataFrame, path: str) -> None:
    size = 4 + 0.15 * table.shape[1], 2 + 0.2 * table.shape[0]
    figure = Figure(figsize=size, layout="constrained")
    axes = figure.subplots()
    cells = axes.imshow(table, cmap="viridis_r", vmin=80, vmax=100, aspect="auto")
    axes.set_xticks(range(table.shape[1]), table.columns, rotation=90, fontsize=7, parse_math=False)
    axes.set_yticks(range(table.shape[0]), table.index, fontsize=8, parse_math=False)
    figure.colorbar(cells, label="identity, % (white: not found)")
    figure.savefig(path, dpi=120)


if __name__ == "__main__":
    picture = sys.argv[1] if len(sys.argv) > 1 else "resistance_genes.png"
    if len(sys.argv) > 3:
        index = rlzidx.load(sys.argv[2])
        genes = {record.id: str(record.seq) for record in SeqIO.parse(sys.argv[3], "fasta")}
    else:
        index, genes = rlzidx.build_from_records(make_strains(40).items()), make_genes()
    table = identities(index, genes)
    if table.empty:
        sys.exit("None of the genes was found.")
    print("Samples with each gene:", table.count(axis=1).to_dict())
    draw(table, picture)
    print(f"Wrote {picture}")
