"""The researchers' surface checks its arguments. The structures themselves are tested elsewhere."""

import numpy as np
import pytest

import rlzidx
from rlzidx.structures import BitVector, FMIndex, RLZParse, WaveletTree, suffix_array

BITS, TREE, FM = BitVector([1, 0, 1]), WaveletTree([5, 0, 5]), FMIndex("GATTACAN")
INDEX = rlzidx.build_from_records([("a", "GATTACA")])


def test_edges():
    assert list(BITS) == [1, 0, 1]
    assert (BITS.rank(3, 0), BITS.rank(np.int32(0)), len(BitVector([]))) == (1, 0, 0)
    assert list(TREE) == [5, 0, 5]
    assert [TREE.rank(symbol, 3) for symbol in (-1, 5, 13, 2**70)] == [0, 2, 0, 0]
    assert TREE.distinct(0, 3, -(2**70), 2**70).tolist() == [0, 5]
    assert WaveletTree([]).distinct(0, 0, 0, 9).tolist() == []
    assert (len(FM), FM.count("uua"), FM.count("AN"), FM.locate("~").tolist()) == (8, 1, 1, [])
    assert [suffix_array(empty).tolist() for empty in ("", b"", [])] == [[], [], []]
    assert (
        suffix_array("\u00e9a\u00e9").tolist()
        == suffix_array([2**62, 0, 2**62]).tolist()
        == [1, 2, 0]
    )


@pytest.mark.parametrize(
    ("error", "call"),
    [
        (ValueError, lambda: BitVector([0, 2])),
        (TypeError, lambda: BitVector([[0, 1]])),
        (TypeError, lambda: BitVector("01")),
        (IndexError, lambda: BITS[3]),
        (IndexError, lambda: BITS[-1]),
        (IndexError, lambda: BITS.rank(4)),
        (ValueError, lambda: BITS.rank(1, 2)),
        (IndexError, lambda: BITS.select(1, 0)),
        (TypeError, lambda: BITS.select(0.5)),
        (ValueError, lambda: WaveletTree([-1])),
        (ValueError, lambda: WaveletTree([2**48])),
        (TypeError, lambda: WaveletTree([0.5])),
        (IndexError, lambda: TREE.rank(5, 4)),
        (IndexError, lambda: TREE.select(4, 0)),
        (IndexError, lambda: TREE.distinct(2, 1, 0, 9)),
        (IndexError, lambda: TREE.distinct(0, 4, 0, 9)),
        (ValueError, lambda: suffix_array([-1])),
        (ValueError, lambda: FMIndex("")),
        (ValueError, lambda: FMIndex("A C")),
        (ValueError, lambda: FM.count("")),
        (ValueError, lambda: FM.matching_statistics(b"\xff")),
        (TypeError, lambda: RLZParse("x.rlz")),
        (IndexError, lambda: RLZParse(INDEX).dictionary(0, 15)),
        (rlzidx.RlzidxError, lambda: RLZParse(INDEX).phrases(1)),
        (
            ValueError,
            lambda: RLZParse(INDEX).is_primary(rlzidx.build_from_records([("b", "A")]).locate("A")),
        ),
    ],
)
def test_bad_arguments(error, call):
    with pytest.raises(error):
        call()
