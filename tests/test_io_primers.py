"""Primer tables."""

import pytest

from rlzidx.errors import InputError, RlzidxWarning
from rlzidx.io.primers import PrimerPair, read_primers

pytestmark = pytest.mark.filterwarnings("error")

PRIMERS = {"a": "GTGYCAGCMGCCGCGG", "b": "GGACTACNVGGGTWTC", "c": "acgtacgtac", "d": "TTGGCCAATT"}
PAIRS = [
    PrimerPair("V4", PRIMERS["a"], PRIMERS["b"]),
    PrimerPair("gyrA", PRIMERS["c"], PRIMERS["d"]),
]


@pytest.fixture
def primers_of(tmp_path):
    def primers_of(table, encoding="utf-8"):
        (tmp_path / "primers").write_bytes(table.format(**PRIMERS).encode(encoding))
        return read_primers(str(tmp_path / "primers"))

    return primers_of


@pytest.mark.parametrize("separator", ["\t", ",", ";", " ", " , "])
@pytest.mark.parametrize(
    "table",
    [
        "V4|{a}|{b}\ngyrA|{c}|{d}",
        "name|forward|reverse\r\nV4|{a}|{b}\r\n\r\n||\r\ngyrA|{c}|{d}\r\n",
        "name|F|R\nV4|{a}|{b}\nname|F|R\ngyrA|{c}|{d}\n",
        "My primers\n\nNom|Amorce1|Amorce2\nV4|{a}|{b}\n# old|{b}|{a}\ngyrA|{c}|{d}\n",
        "RevPrimer|Tm|ID|Fwd_seq\n{b}|55|V4|{a}\n{d}|60|gyrA|{c}\n",
        "V4|{a}|{b}|291\ngyrA|{c}|{d}|\n",
        "|V4|{a}|{b}\n|gyrA|{c}|{d}\n",
    ],
)
def test_layouts(primers_of, table, separator):
    assert primers_of(table.replace("|", separator)) == PAIRS


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_decoration_quotes_and_encodings(primers_of, encoding):
    table = (
        'sep=;\n"Pair";"Forward name";"Forward\n(5\'-3\')";"Reverse primer"\n'
        '"V4";515F;"5\'-GTG YCA GCM GCC GCG G-3\'";5\u2019 \u2013 {b} \u2013 3\u2019\n'
        "gyrA;x;{c}\xa0; {d}\n"
    )
    assert primers_of(table, encoding) == PAIRS


def test_names(primers_of):
    def names(table):
        return [pair.name for pair in primers_of(table)]

    assert names('"16S, V4; new",{a},{b}\n#2,{c},{d}\n,{a},{d}') == ["16S, V4; new", "#2", "pair3"]
    assert names("a,b;c\t{a}\t{b}\n") == ["a,b;c"]
    assert names("{a},{b}\n{c},{d}\n") == ["pair1", "pair2"]
    assert names("#reverse,forward,name\n{a},{b},x\n") == ["x"]
    with pytest.warns(RlzidxWarning, match="line 2: the name 'x' is also on line 1"):
        assert names("x,{a},{b}\nx,{c},{d}\n") == ["x", "x"]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("", "no primer pairs"),
        ("name,forward,reverse\n", "no primer pairs"),
        ("V4,{a}\n", "line 1: the reverse primer is missing"),
        ("cat,{a}\n", "line 1: the reverse primer is missing"),
        ("V4,{a},{b}\n\nx,,{d}\n", "line 3: the forward primer is missing"),
        ("V4,{a}X,{b}\ngyrA,{c},{d}\n", "line 1: the forward primer .* holds 'X'"),
        ("V4,ACXT,ACGT\ngyrA,{c},{d}\n", "line 1: the forward primer .* holds 'X'"),
        ("V4,{a}I,{b}\n", "write N for inosine"),
        ("V4,{a},3'-{b}-5'\n", "write it 5' to 3'"),
        ("V4 ACG TAC GGT TTA\n", "line 1: more than two primers"),
        ('V4,{a},{b},"note\ngyrA,{c},{d}\n', "line 1: a quote is never closed"),
        ("{a}\n{b}\n", "line 1: expected the columns"),
        (">V4\n{a}\n", "line 1: this is FASTA"),
    ],
)
def test_refusals(primers_of, table, message):
    with pytest.raises(InputError, match=f"primers.*{message}"):
        primers_of(table)
