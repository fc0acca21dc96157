"""Primer tables."""

import pytest

from rlzidx.errors import InputError, RlzidxWarning
from rlzidx.io.primers import read_assays

pytestmark = pytest.mark.filterwarnings("error")

PRIMERS = {"a": "GTGYCAGCMGCCGCGG", "b": "GGACTACNVGGGTWTC", "c": "acgtacgtac", "d": "TTGGCCAATT"}
PAIRS = [
    ("V4", PRIMERS["a"], PRIMERS["b"]),
    ("gyrA", PRIMERS["c"], PRIMERS["d"]),
]


@pytest.fixture
def primers_of(tmp_path):
    def primers_of(table, encoding="utf-8"):
        (tmp_path / "primers").write_bytes(table.format(**PRIMERS).encode(encoding))
        return [
            (name, *("/".join(oligo.letters for oligo in role) for role in roles if role))
            for name, *roles in read_assays(str(tmp_path / "primers"))
        ]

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
        "{a}|{b}|V4\n{c}|{d}|gyrA\n",
        "V4_F|{a}\ngyrA-fwd|{c}\nV4_R|{b}\ngyrA-rev|{d}\n",
        "{a}|V4.LEFT|60.1\n{b}|V4.RIGHT|59\n{c}|gyrAF|60\n{d}|gyrAR|61\n",
        "name|pool|seq|length\nV4_LEFT|p_1|{a}|16\nV4_RIGHT|p_1|{b}|16\ngyrA_F1|p_2|{c}|9\n"
        "gyrA_R2|p_2|{d}|9",
        "Gene|Direction|Sequence\nV4|Forward|{a}\nV4|Reverse|{b}\ngyrA|F|{c}\ngyrA|R|{d}\n",
        "# v3\nc|1|9|V4_LEFT_1|1|+|{a}\nc|90|99|V4_RIGHT_1|1|-|{b}\nc|5|9|gyrA_LEFT_0|2|+|{c}|"
        "pw=1\nc|7|8|gyrA_RIGHT_0|2|-|{d}",
    ],
)
def test_layouts(primers_of, table, separator):
    if table.startswith("# v3"):  # BED has only tabs or spaces.
        separator = separator if separator.isspace() else "\t"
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
        return [pair[0] for pair in primers_of(table)]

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
        ("V4,{a}/iUnknown/A,{b}\n", "holds '/'"),
        ("GGATCC,CCGGTT,TTAACC,GGCCAA\n", "line 1: cannot tell names from oligos"),
        ("x_F,{a}\nx_R,{b}\ny_F,{c}\n", "line 3: 'y_F' has no reverse primer"),
        ("V4,{a},3'-{b}-5'\n", "write it 5' to 3'"),
        ("V4 ACG TAC GGT TTA\n", "line 1: more than two primers"),
        ('V4,{a},{b},"note\ngyrA,{c},{d}\n', "line 1: a quote is never closed"),
        ("{a}\n{b}\n", "line 1: expected the columns"),
        (">V4\n{a}\n", "line 1: .*'V4' does not say which primer"),
    ],
)
def test_refusals(primers_of, table, message):
    with pytest.raises(InputError, match=f"primers.*{message}"):
        primers_of(table)


@pytest.mark.parametrize(
    "name", ["gyrB", "cat", "vanA", "tat", "GAG", "gyrA", "dnaA", "MYD", "ACT"]
)
@pytest.mark.parametrize("row", ["{0}\t{{c}}\t{{d}}", "{{c}}\t{{d}}\t{0}", "{{c}},{0},{{d}}"])
def test_a_name_of_iupac_letters_is_a_name(primers_of, row, name):
    assert primers_of(row.format(name)) == [(name, PRIMERS["c"], PRIMERS["d"])]


def test_single_oligos_are_gathered_by_name(primers_of):
    a, b, c, d = PRIMERS.values()
    fasta = (
        ">x_1_LEFT\n{a}\n>x_1_RIGHT\n5\u2032-{b}-3\u2032\n>x_1_LEFT_alt4\n{c}\n>x_1_PROBE\n"
        "/56-FAM/{d}/3BHQ_1/\n"
    )
    assert primers_of(fasta) == [("x_1", f"{a}/{c}", b, d)]
    assert primers_of(">515F\n{a}\n>806R\n{b}\n") == [("515F/806R", a, b)]
    assert primers_of("E_F1,{a}\nE_R2,{b}\nE_P1,{c}\n") == [("E", a, b, c)]
    assert primers_of("g_F1,{a}\ng_R1,{b}\ng_F2,{c}\ng_R2,{d}\n") == [("g_1", a, b), ("g_2", c, d)]
    assert primers_of("id,probe,fwd,rev\nN1,{c},{a},{b}\nN2,,{c},{d}") == [
        ("N1", a, b, c),
        ("N2", c, d),
    ]
