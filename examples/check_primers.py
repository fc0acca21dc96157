"""Does a primer pair still amplify every genome, and which ones fail?

Usage: python check_primers.py [INDEX FORWARD REVERSE]
Without arguments, it checks the 16S V4 primers on generated strains.
"""

import sys

from strains import FORWARD_PRIMER, REVERSE_PRIMER, make_strains

import rlzidx

MOST_MISMATCHES = 2


def report(index: rlzidx.Index, forward: str, reverse: str) -> None:
    best: dict[str, rlzidx.Amplicon] = {}
    products = index.amplicons(forward, reverse, mismatches=MOST_MISMATCHES, max_length=2000)
    for product in sorted(products, key=lambda p: p.forward_mismatches + p.reverse_mismatches):
        best.setdefault(product.sample, product)

    perfect = 0
    for sample in index.samples:
        if sample not in best:
            print(f"{sample}: no product with up to {MOST_MISMATCHES} mismatches a primer")
        elif (product := best[sample]).forward_mismatches or product.reverse_mismatches:
            print(
                f"{sample}: {product.length} bases, with mismatches "
                f"{product.forward_mismatches} (forward) and {product.reverse_mismatches} (reverse)"
            )
        else:
            perfect += 1
    print(f"{perfect} of {len(index.samples)} samples match both primers perfectly")


if __name__ == "__main__":
    if len(sys.argv) == 4:
        report(rlzidx.load(sys.argv[1]), sys.argv[2], sys.argv[3])
    elif len(sys.argv) == 1:
        report(rlzidx.build_from_records(make_strains(40).items()), FORWARD_PRIMER, REVERSE_PRIMER)
    else:
        sys.exit(__doc__)
