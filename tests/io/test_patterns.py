"""Pattern files: FASTA, FASTQ and one per line."""

import gzip
import subprocess
import sys

import pytest

from rlzidx.errors import InputError, RlzidxWarning
from rlzidx.io import streams
from rlzidx.io.patterns import read_pattern_file

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(params=[5, streams.BLOCK_SIZE])
def patterns_of(request, tmp_path, monkeypatch):
    monkeypatch.setattr(streams, "BLOCK_SIZE", request.param)

    def patterns_of(data):
        (tmp_path / "patterns").write_bytes(data)
        batches = read_pattern_file(str(tmp_path / "patterns"))
        return [pair for names, own in batches for pair in zip(names.strings(), own, strict=True)]

    return patterns_of


@pytest.mark.parametrize(
    "data",
    [
        b">p one\nACGT\n>\nggN\n",
        b"Probes\n> p\nAC\n;note\nG T\n\n>\nggN",
        b"@p one\nACGT\n+\n@III\n@\nggN\n+\n>+I\n",
        b"Reads\n@p\nAC\nGT\n+p\nII\n@I\n\n@\nggN\n+\nIII",
        gzip.compress(">p\r\nACGT\r\n>\r\nggN\r\n".encode("utf-16")),
    ],
)
def test_named_patterns(patterns_of, data):
    assert patterns_of(data) == [("p", b"ACGT"), ("ggN", b"ggN")]


@pytest.mark.parametrize(
    "data",
    [
        b"ACGT\nggN\n",
        b"\xef\xbb\xbf\r\n ACGT\t\r\n\r\nggN",
        b"# probes, 5'->3'\nACGT\n; more\nggN\n",
        b'"ACGT",,\n,,\nggN,,\n',
    ],
)
def test_one_per_line(patterns_of, data):
    assert patterns_of(data) == [("ACGT", b"ACGT"), ("ggN", b"ggN")]


def test_the_name_is_the_pattern_as_typed(patterns_of):
    expected = [("ACG TAC", b"ACGTAC"), ("5'-ACG-3'", b"ACG"), ("MK*-", b"MK*-")]
    assert patterns_of(b"ACG TAC\n5'-ACG-3'\nMK*-\n") == expected
    with pytest.warns(RlzidxWarning, match="line 1: .*not as columns"):
        assert patterns_of(b"ACG\tTAC\n") == [("ACG TAC", b"ACGTAC")]


@pytest.mark.parametrize(
    "table",
    [
        "vanA|GATTACAGTAGC\ncat|ACGTNACG\n",
        "GATTACAGTAGC|vanA\nACGTNACG|cat\n",
        "Name|Tm|Sequence\nvanA|60|5'-GATTACAGTAGC-3'\n# old\ncat|55|ACGTNACG\n",
    ],
)
@pytest.mark.parametrize("separator", " \t,;")
def test_a_table_of_names_and_patterns(patterns_of, table, separator):
    found = patterns_of(table.replace("|", separator).encode())
    assert found == [("vanA", b"GATTACAGTAGC"), ("cat", b"ACGTNACG")]


@pytest.mark.parametrize("name", ["<20", "<b>x", ">5kb", "@home"])
def test_a_later_name_may_start_with_any_mark(patterns_of, name):
    found = patterns_of(f"a\tGATTACAGTAGC\n{name}\tTTGACCAGGATC\n".encode())
    assert found == [("a", b"GATTACAGTAGC"), (name, b"TTGACCAGGATC")]


def test_other_tables(patterns_of):
    assert patterns_of(b"vanA GATTACAGTAGC") == [("vanA", b"GATTACAGTAGC")]
    assert patterns_of(b"tet GATTACAGTAGC") == [("tet", b"GATTACAGTAGC")]
    assert patterns_of(b"GATTACAGTA vanA") == [("vanA", b"GATTACAGTA")]
    assert patterns_of(b"ACGT\nprobe\tACGA\nGGCC\n") == [
        ("ACGT", b"ACGT"),
        ("probe", b"ACGA"),
        ("GGCC", b"GGCC"),
    ]
    assert patterns_of(b"x,GATTACAGTA,TTGACCAGGA") == [
        ("x_F", b"GATTACAGTA"),
        ("x_R", b"TTGACCAGGA"),
    ]
    assert patterns_of(b"c\t1\t5\tx_LEFT\t1\t+\tACGT\n") == [("x_LEFT", b"ACGT")]
    assert patterns_of(b"1 gattacagta gattacagta gat\n")[0][1] == b"gattacagta" * 2 + b"gat"


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "no patterns"),
        (b"\n# none\n", "no patterns"),
        (b">a\nAC\n\n>b\n>c\nAC\n", "line 4: the pattern 'b' is empty"),
        (b">a\nAC\n  >b\n", "line 3: the pattern 'b' is empty"),
        (b"@a\nAC\n+\nII\n@b\n\n+\n\n", "line 5: the pattern 'b' is empty"),
        (b"@a\nAC\n", "line 1: truncated FASTQ"),
        (b"@a\nACG\n+\nII\n", "line 1: truncated or damaged FASTQ"),
        (b"@a\nAC\n+\nII\nAC\n", "line 5: expected a FASTQ header"),
        (b"ACGT\nMy primers\n", "line 2: .* is not one pattern"),
        (b"GATTACAGTAGC,TTGACCAGGATC\n", "line 1: cannot tell"),
        (b"GAT GATTACAGTAGC\n", "line 1: cannot tell"),
        (b"ACGT\n>a\nACGT\n", "line 1: sequence with no header"),
        (b"ACGT\n" * 2000 + b">a\nACGT\n", "line 2001: a header among"),
        (b"<html>\n", "line 1: this is an HTML"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_refusals(patterns_of, data, message):
    with pytest.raises(InputError, match=f"patterns.*{message}"):
        patterns_of(data)


def test_a_plain_file_needs_no_slow_import(tmp_path):
    script = (
        "import sys; from rlzidx.io.patterns import read_pattern_file;"
        "print(next(read_pattern_file('-')).patterns, {'Bio', 'xopen'} & set(sys.modules))"
    )
    command = [sys.executable, "-c", script]  # Not in the clone, which may hide the package.
    output = subprocess.check_output(command, input="AC\n", text=True, cwd=tmp_path)
    assert output.strip() == "[b'AC'] set()"
