"""From a folder of genomes and a primer scheme to a DataFrame and a page.

Usage: python scheme_report.py GENOMES PRIMERS
It writes statuses.csv, of samples by assays, and report.html. To try it on real genomes, put the
file that sars_cov_2.py downloads in a folder, and give it an ARTIC primer.bed.
"""

import sys

import rlzidx


def main(genomes: str, primers: str) -> None:
    index = rlzidx.build(genomes)
    report = index.assays(rlzidx.read_assays(primers))
    report.write_html("report.html")

    rows = report.by_sample.to_pandas()
    statuses = rows.pivot(index="sample", columns="assay", values="status")
    statuses.to_csv("statuses.csv")
    print(f"{statuses.shape[1]} assays on {statuses.shape[0]} samples")

    failures = rows[rows.status == "failed"].value_counts(["assay", "forward", "reverse"])
    print("The commonest failures, with what stands under the primers:")
    print(failures.head(5).to_string())


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
