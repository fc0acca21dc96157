"""Which strains have which genes? A DataFrame and a heat map. Needs pandas and matplotlib.

Usage: python presence_absence.py [PICTURE.png]
"""

import sys

import pandas as pd
from matplotlib.figure import Figure
from strains import make_genes, make_strains

import rlzidx


def presence(index: rlzidx.Index, genes: dict[str, str]) -> pd.DataFrame:
    """A row per gene and a column per sample, allowing for a few substitutions."""
    counts = index.count_by_sample(genes.values(), mismatches=3)
    return pd.DataFrame(counts > 0, index=list(genes), columns=index.samples)


def draw(table: pd.DataFrame, path: str) -> None:
    figure = Figure(figsize=(9, 3.2), layout="constrained")
    axes = figure.subplots()
    axes.imshow(table, cmap="Blues", vmin=-0.1, vmax=1.2, aspect="auto")
    axes.set_xticks(range(len(table.columns)), table.columns, rotation=90, fontsize=7)
    axes.set_yticks(range(len(table.index)), table.index)
    axes.set_title("Genes present (dark) and absent (light)")
    figure.savefig(path, dpi=120)


if __name__ == "__main__":
    picture = sys.argv[1] if len(sys.argv) > 1 else "presence_absence.png"
    table = presence(rlzidx.build_from_records(make_strains(40).items()), make_genes())
    print(table.iloc[:, :6])
    print("Strains with each gene:", table.sum(axis=1).to_dict())
    draw(table, picture)
    print(f"Wrote {picture}")
