"""Building from one FASTA file of very many short records, with one thread."""

from itertools import islice

import rlzidx

from ..data.amplicons import LENGTH, amplicons
from ..data.fasta import read_fasta, write_fasta
from ..errors import check_equal
from ..files import kept
from ..release import CURRENT
from ..results import OURS
from ..suite import Suite

CHECKED_RECORDS = 100


def measure(suite: Suite) -> None:
    count, path = suite.mode.records, suite.scratch / "records.rlz"
    name = f"records-{count}"
    fasta = kept(
        suite.work / "collections" / f"{name}.fa", lambda out: write_fasta(out, amplicons(count))
    )
    cost = CURRENT.build([fasta], path).cost()
    with rlzidx.load(path) as index:
        stats = index.stats()
        check_equal((stats["sequences"], stats["N"]), (count, count * LENGTH), f"size of {name}")
        step = max(1, count // CHECKED_RECORDS)
        for number, (_, sequence) in islice(enumerate(read_fasta(fasta)), step - 1, None, step):
            check_equal(index.extract(number).encode(), sequence, f"record {number} of {name}")
    entry = {OURS: {**cost, "bytes": path.stat().st_size, "stats": stats}}
    if suite.baseline:
        cost = suite.baseline.release.build([fasta], path).cost()
        entry[suite.baseline.name] = {**cost, "bytes": path.stat().st_size}
    suite.results.put("records", name, entry=entry)
