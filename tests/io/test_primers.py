"""Primer tables."""

import random

import openpyxl
import pytest

from rlzidx.errors import InputError, RlzidxWarning
from rlzidx.io.pattern_reader import read_patterns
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


RNG = random.Random(0)
OLIGOS = {key: "".join(RNG.choices("ACGT", k=22)) for key in ("f", "r", "p", "g", "s", "q")}
F, R, P, G, S, Q = OLIGOS.values()
ASSAYS = [("alpha", F, R, P), ("beta", G, S, Q)]


def in_rows(forward, reverse, probe, is_merged=False):
    return "".join(
        f"{'' if is_merged and role != forward else name}|{role}|{letters}\n"
        for name, *oligos in ASSAYS
        for role, letters in zip((forward, reverse, probe), oligos, strict=True)
    )


TABLES = [
    "Assay|Oligo|Sequence\n" + in_rows("Forward", "Reverse", "Probe"),
    "Target|Oligo|Sequence\n" + in_rows("Forward", "Reverse", "Probe", is_merged=True),
    "Name|Type|Sequence\n" + in_rows("Forward primer", "Reverse primer", "Probe (FAM)", True),
    "Erreger|Primer|Sequence\n" + in_rows("F", "R", "TaqMan probe", is_merged=True),
    "Gene|Primer name|Seq\n" + in_rows("F1", "R1", "P1", is_merged=True),
    "qpcr_scheme|oligo_type|seq\n" + in_rows("LEFT", "RIGHT", "PROBE"),
    in_rows("fwd", "rev", "probe"),
    in_rows("fwd", "rev", "probe", is_merged=True),
    f"amlicon_name|primer_name|pool|seq\nalpha|FW_0|0|{F}\nalpha|RW_9|0|{R}\nalpha|P|0|{P}\n"
    f"beta|FW_3|1|{G}\nbeta|RW_7|1|{S}\nbeta|P|1|{Q}\n",
    f"Assay|Name|Seq\nalpha|515F|{F}\n|806R|{R}\n|TM_P|{P}\nbeta|515F|{G}\n|926R|{S}\n|x-P|{Q}\n",
    f"alpha||\nOligo|Tm|Seq\nF|60|{F}\nR|60|{R}\nP|70|{P}\nbeta||\nF|60|{G}\nR|60|{S}\nP|70|{Q}\n",
    f"Name|Forward|Reverse|TaqMan probe\nalpha|{F}|{R}|{P}\nbeta|{G}|{S}|{Q}\n",
    f"Name|Hyb oligo|PCR fwd|PCR rev\nalpha|{P}|{F}|{R}\nbeta|{Q}|{G}|{S}\n",
    f"Name|Forward|Reverse|Probe|Probe seq\nalpha|{F}|{R}|FAM|{P}\nbeta|{G}|{S}|HEX|{Q}\n",
    f"alpha|{F}|{R}|{P}\nbeta|{G}|{S}|{Q}\nTotal|2||\n",
    f"alpha|{F}|FAM-{P}-BHQ1|{R}\nbeta|{G}|HEX-{Q}-BHQ1|{S}\n",
    f"Name|F|R|Probe|Length\n|5'-3'|5'-3'|(5'-3')|bp\nalpha|{F}|{R}|{P}|9\nbeta|{G}|{S}|{Q}|9\n"
    "Total||||18\n",
    f"Name|Forward||Reverse||Probe\n|Sequence|Tm|Sequence|Tm|Sequence\nalpha|{F}|60|{R}|60|{P}\n"
    f"beta|{G}|60|{S}|60|{Q}\n",
    f"Name|F|R|Probe\nalpha|{F}|{R}|FAM {P} IABkFQ\nbeta|{G}|{S}|5' VIC {Q} MGB 3'\n",
]


def as_markdown(table, path):
    first, *rest = (f"| {line.replace('|', ' | ')} |" for line in table.splitlines())
    text = "\n".join(["## Our assays", "", first, "|---|:--|--:|", *rest])
    path.write_text(text.replace(F, f"`{F}`").replace("| beta", "| **beta**"))


def as_workbook(table, path):
    book = openpyxl.Workbook()
    book.active.append(["Ordered in May"])
    sheet = book.create_sheet()
    for line in table.splitlines():
        sheet.append([int(cell) if cell.isdigit() else cell or None for cell in line.split("|")])
    book.save(path)


def letters_in(path):
    return [
        (name, *("/".join(oligo.letters for oligo in role) for role in roles if role))
        for name, *roles in read_assays(path)
    ]


@pytest.mark.parametrize("form", ["\t", ",", ";", as_markdown, as_workbook])
@pytest.mark.parametrize("table", TABLES, ids=range(len(TABLES)))
def test_tables_of_assays_with_probes(tmp_path, table, form):
    path = tmp_path / "primers"
    form(table, path) if callable(form) else path.write_text(table.replace("|", form))
    assert letters_in(path) == ASSAYS
    assert sorted(str(record.seq) for record in read_patterns(path)) == sorted(OLIGOS.values())


def test_patterns_are_named_by_assay_and_role(tmp_path):
    (tmp_path / "x").write_text(TABLES[1].replace("|", ","))
    names = [f"{name}_{role}" for name in ("alpha", "beta") for role in "FRP"]
    assert [record.id for record in read_patterns(tmp_path / "x")] == names


PRIMER3_TAGS = "".join(
    f"SEQUENCE_ID={name}\nSEQUENCE_TEMPLATE={F * 3}\nPRIMER_LEFT_0_SEQUENCE={forward}\n"
    f"PRIMER_RIGHT_0_SEQUENCE={reverse}\nPRIMER_INTERNAL_0_SEQUENCE={probe}\nPRIMER_LEFT_0=5,22\n=\n"
    for name, forward, reverse, probe in ASSAYS
)
PRIMER3_TEXT = "".join(
    f"PRIMER PICKING RESULTS FOR {name}\n\nOLIGO   start  len   tm   gc%   any  3' seq\n"
    f"LEFT PRIMER    66   22   60.22   55.00  5.00  2.00 {forward}\n"
    f"RIGHT PRIMER  259   22   60.19   50.00  4.00  2.00 {reverse}\n"
    f"INTERNAL OLIGO 99   22   60.19   50.00  4.00  2.00 {probe}\n\n    1 {F}\n      >>>>\n"
    for name, forward, reverse, probe in ASSAYS
)


@pytest.mark.parametrize("text", [PRIMER3_TAGS, PRIMER3_TEXT], ids=["tags", "text"])
def test_primer3(tmp_path, text):
    (path := tmp_path / "x").write_text(text)
    assert letters_in(path) == ASSAYS
    assert [str(record.seq) for record in read_patterns(path)] == [*OLIGOS.values()]


def test_primer3_with_several_pairs_or_none(primers_of):
    tags = (
        f"SEQUENCE_ID=x\nPRIMER_LEFT_0_SEQUENCE={F}\nPRIMER_RIGHT_0_SEQUENCE={R}\n"
        f"PRIMER_LEFT_1_SEQUENCE={G}\nPRIMER_RIGHT_1_SEQUENCE={S}\n=\nSEQUENCE_ID=y\n=\n"
    )
    with pytest.warns(RlzidxWarning, match="line 7: Primer3 gave no primers for 'y'"):
        assert primers_of(tags) == [("x_0", F, R), ("x_1", G, S)]


def bed(*rows, quote=""):
    return "".join(
        "\t".join(
            f"{quote}{cell}{quote}" for cell in [chrom, at, at + 22, name, 1, strand, letters]
        )
        + "\n"
        for chrom, at, name, letters in rows
        for strand in ["-" if "RIGHT" in name else "+"]
    )


@pytest.mark.parametrize("quote", ["", '"'])
@pytest.mark.parametrize(
    ("chroms", "names", "expected"),
    [
        ("AABB", ["k_1", "k_1", "k_1", "k_1"], ["A:k_1", "B:k_1"]),
        ("AABB", ["u_1", "v_1", "v_1", "u_1"], ["u_1", "v_1"]),
        ("AAAA", ["u_1", "v_1", "u_2", "w_2"], ["u_1", "u_2"]),
        ("AAAA", ["geneA_1", "geneA_1", "geneB_1", "geneB_1"], ["geneA_1", "geneB_1"]),
        ("ABBA", ["k_1", "k_1", "k_2", "k_2"], ["k_1", "k_2"]),
    ],
)
def test_a_scheme_is_grouped_by_chromosome_and_number(primers_of, chroms, names, expected, quote):
    sides = [f"{name}_{side}_1" for name, side in zip(names, ["LEFT", "RIGHT"] * 2, strict=True)]
    text = bed(*zip(chroms, [0, 200, 300, 500], sides, [F, R, G, S], strict=True), quote=quote)
    assert primers_of(text) == [(expected[0], F, R), (expected[1], G, S)]


def test_a_name_that_may_be_a_probe_s_is_settled_by_its_place(primers_of):
    pair = ("c", 0, "k_1_LEFT_1", F), ("c", 200, "k_1_RIGHT_1", R)
    assert primers_of(bed(*pair, ("c", 90, "k_1_LEFT_P.1", P))) == [("k_1", F, R, P)]
    assert primers_of(bed(*pair, ("c", 0, "k_1_LEFT_P.1", G))) == [("k_1", f"{F}/{G}", R)]
    assert primers_of(bed(*pair, ("c", 190, "z_1_RIGHT_2", S))) == [("k_1", F, f"{R}/{S}")]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (f"Name,F,R,Blocker\nx,{F},{R},{P}\n", "line 2: column 'Blocker' is not used"),
        (f"Name,F,R,Notes\nx,{F},{R},use {P} too\n", "line 2: column 'Notes' is not used"),
        (f"Name,F,R\nx,{F},{R}\ny,TBD,\n", "line 3: skipped 'y', which has no oligo"),
    ],
)
def test_what_is_not_used_is_reported(primers_of, table, message):
    with pytest.warns(RlzidxWarning, match=message):
        assert primers_of(table) == [("x", F, R)]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (f"Oligo,Seq\nF,{F}\nR,{R}\nF,{G}\nR,{S}\n", "nothing says which go together"),
        (f"FW_0,{F}\nRW_9,{R}\nFW_3,{G}\nRW_7,{S}\n", "nothing says which go together"),
        (
            bed(
                *zip(
                    "cccc",
                    range(4),
                    ["LEFT_0", "RIGHT_9", "LEFT_3", "RIGHT_7"],
                    OLIGOS.values(),
                    strict=False,
                )
            ),
            "nothing says which go together",
        ),
        (f"Gene,Name,Seq\nx,1F,{F}\nx,2R,{R}\nx,3F,{G}\nx,4R,{S}\n", "no column says which"),
        (f"Gene,Oligo,Seq\nx,F,{F}\nx,R,{R}\ny,F,{G}\n", "line 4: 'F' has no reverse primer"),
        (
            f"ID,Outer F,Outer R,Inner F,Inner R\nx,{F},{R},{G},{S}\n",
            "both 'Outer F' and 'Inner F'",
        ),
        (f"x,{F},{R},{G},{S}\n", "more than two primers"),
        (f"{P},{R},{F},x\n", "more than two primers"),
        (f"Gene,Oligo,Seq\nx,F,{F}\nx,R,{R}\nx,Probe,\n", "line 4: the primer .* is missing"),
    ],
)
def test_what_stays_ambiguous_is_refused(primers_of, table, message):
    with pytest.raises(InputError, match=message):
        primers_of(table)


def test_an_assay_whose_name_ends_like_a_primer_s(primers_of):
    table = f"Gene,Dir,Seq\ntetR,F,{F}\ntetR,R,{R}\nompF,F,{G}\nompF,R,{S}\n"
    assert primers_of(table) == [("tetR", F, R), ("ompF", G, S)]
    table = f"Gene,Oligo,Seq\nCafe\u0301,F,{F}\ncaf\xe9,R,{R}\ny,F,{G}\ny,R,{S}\n"
    assert primers_of(table) == [("Cafe\u0301", F, R), ("y", G, S)]


def test_a_workbook_s_formula_needs_a_value(tmp_path):
    as_workbook(f"Name|F|R|Probe\nx|{F}|{R}|=B2", tmp_path / "x")
    with pytest.raises(InputError, match=r"cell D2 .* has a formula and no value"):
        read_assays(tmp_path / "x")
