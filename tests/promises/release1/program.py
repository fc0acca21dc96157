"""A program for the first release, which uses every public name and passes every argument.

expected-program.txt is what that release printed. Never change either.
"""

import pathlib
import pickle
import warnings
from concurrent.futures import ThreadPoolExecutor

from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

import rlzidx
from rlzidx import Amplicon, Amplicons, Hit, Hits, Index, RlzidxError, RlzidxWarning, SequenceInfo
from rlzidx.structures import BitVector, FMIndex, RLZParse, WaveletTree, suffix_array

A, B = "GGATCCGTTAGATTACAgattacaGTAGCTTCAGTT", "GGATCCGTTAGATCACAGATTACAGTAGCTTGAGTT"
pathlib.Path("a.fa").write_text(f">chr strain A\n{A}\n>plasmid\nCCTGTAATCCNN\n")
pathlib.Path("b.fa").write_text(f">chr strain B\n{B}\n")
pathlib.Path("c.fa").write_text(f">chr strain C\n{A[:30]}\n")


def show(table, *columns):
    print([tuple(row) for row in table], list(table.to_pandas()))
    for column in columns:
        print(column, getattr(table, column).dtype, getattr(table, column).tolist())


with ThreadPoolExecutor(1) as pool:
    rlzidx.build(["a.fa", "b.fa"], "b", "file", 1, False, executor=pool).save("x.rlz")
    rlzidx.build(paths="a.fa", reference="b.fa", samples="record", threads=2).save(path="y.rlz")
    more = rlzidx.load(path="x.rlz", check_sums=False).append(
        paths=["c.fa"], samples="file", threads=1, progress=False, executor=pool
    )
records = [SeqRecord(Seq(A), "s#1#c", description=""), ("s#2#c", B.encode())]
other = rlzidx.build_from_records(
    records, reference="s#2", samples="pansn", threads=1, progress=False
)
print(more, more.samples, other.samples, rlzidx.load("y.rlz").samples)

with rlzidx.load("x.rlz") as index:
    print(isinstance(index, Index), list(index.sequences), index.sequences[-1:])
    print(index.count("GATTACA"), index.count(b"gauuaca", "+"), Seq("TTCAG") in index)
    print(index.count(pattern="GATYACA", strand="-", mismatches=1, degenerate=True))
    both = {"mismatches": 1, "degenerate": True}
    patterns = ["GATTACA", "GCTTSAG"]
    print(index.count_many(patterns, "+", 1, **both).tolist())
    print(index.count_by_sample(patterns=patterns, strand="both", threads=2, **both).tolist())
    print(len(index.locate("A", "+", 3, False)), len(index.locate_many(patterns, "+", 1, False, 1)))
    hits = index.locate_many(patterns=patterns, strand="both", limit=None, sort=True, **both)
    show(hits, "query", "sequence", "start", "end", "strand", "mismatches")
    print(hits[0], list(hits[hits.strand < 0]), list(hits[1:3]), repr(hits))
    print(sum(map(len, index.iter_locate(patterns, "+", 2, threads=1, batch_size=9))))
    print([hit for part in index.iter_locate("GATYACA", batch_size=2, **both) for hit in part])
    products = index.amplicons("GGATCCGT", "AACTGAAG", 1, 10, 100)
    show(products, "sequence", "start", "end", "length", "strand", "forward_mismatches")
    print(products[1], products.reverse_mismatches.tolist())
    print(
        len(
            index.amplicons(
                forward="GGAT", reverse="AACT", mismatches=0, min_length=0, max_length=9
            )
        )
    )
    print(type(hits) is Hits, type(products) is Amplicons)
    print(Hit._fields, Amplicon._fields, SequenceInfo._fields)
    print(index.extract("chr", 10, 24, "a", "-"), index.extract(name=1, start=2, end=9, strand=-1))
    print([(record.id, record.description, str(record.seq)) for record in index.records("a")])
    stats = index.stats()
    print(list(stats), list(stats["components"]), [stats[key] for key in ("N", "letters")])
    print(pickle.loads(pickle.dumps(index)).count("GATTACA"), len(pickle.loads(pickle.dumps(hits))))

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        print(index.extract("plasmid", 8, 99), [w.category is RlzidxWarning for w in caught])
    for mistake in (
        lambda: index.count(""),
        lambda: index.extract("chr"),
        lambda: index.locate("A", strand="up"),
        lambda: rlzidx.load("a.fa"),
        lambda: rlzidx.build("none.fa"),
    ):
        try:
            mistake()
        except RlzidxError as error:
            print(type(error).__name__, isinstance(error, ValueError))

    parse = RLZParse(index)
    print(
        "".join(
            parse.dictionary(at, at + size) for at, size in parse.phrases(name="chr", sample="b")
        )
    )
    print(parse.is_primary(hits=hits).dtype, len(parse.is_primary(hits)))
index.close()

bits, tree, fm = BitVector([1, 0, 1, 1]), WaveletTree([3, 1, 4, 1, 5]), FMIndex("GATTACA")
print(len(bits), bits[1], bits.rank(position=3, bit=0), bits.select(rank=1, bit=1))
print(len(tree), tree[2], tree.rank(symbol=1, position=4), tree.select(symbol=1, rank=1))
print(tree.distinct(start=1, end=5, low=2, high=9).tolist(), suffix_array(text="banana").tolist())
print(len(fm), fm.count("A"), fm.locate("A").tolist(), fm.matching_statistics("TTAT").tolist())
