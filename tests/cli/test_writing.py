import random

import numpy as np
import pytest

from rlzidx.results._format import fasta_records, wrap_lines, write_rows
from rlzidx.storage.texts import Texts


def formatted(*columns):
    blocks = []
    write_rows(blocks.append, columns)
    assert all(len(block) <= 1 << 18 for block in blocks)
    return b"".join(blocks)


def matrix(rows):
    return np.array(rows, np.int64)


def test_numbers_and_texts():
    numbers = matrix([[0, -1, 10], [2**63 - 1, -(2**63), 2**32]])
    assert formatted((matrix([[1], [0]]), Texts([b"", b"a\tb\r\nc"])), (numbers, None)) == (
        b"a b  c\t0\t-1\t10\n\t9223372036854775807\t-9223372036854775808\t4294967296\n"
    )
    assert formatted() == formatted((np.zeros((0, 1), np.int64), None)) == b""


def test_cells_at_the_edges_of_blocks():
    for size in [*range((1 << 18) - 24, (1 << 18) + 3), (1 << 19) - 2, 1 << 19]:
        text = (b"0123456789" * (size // 10 + 1))[:size]
        columns = [
            (matrix([[0, 1], [1, 0]]), Texts([text, b""])),
            (matrix([[-(2**63)], [7]]), None),
        ]
        assert formatted(*columns) == b"%b\t\t%d\n\t%b\t7\n" % (text, -(2**63), text)


@pytest.mark.parametrize(
    "columns",
    [
        [(matrix([[1]]), Texts([b"a"]))],
        [(matrix([[-1]]), Texts([b"a"]))],
        [(matrix([[0]]), ["a"])],
        [(matrix([[]]), None)],
        [(matrix([0]), None)],
        [(np.zeros((1, 1), np.int32), None)],
        [(None, None)],
        [(matrix([[0]]), None), (matrix([[0], [0]]), None)],
    ],
)
def test_bad_columns_are_refused(columns):
    with pytest.raises((IndexError, TypeError, ValueError)):
        formatted(*columns)


def test_a_writer_that_moves_the_texts_does_no_harm():
    texts, blocks = Texts([b"x" * 600_000]), []

    def write(block):
        blocks.append(block)
        texts.append(b"y" * 1_000_000)

    write_rows(write, [(np.zeros((2, 1), np.int64), texts)])
    assert b"".join(blocks) == (b"x" * 600_000 + b"\n") * 2


def test_wrapping():
    rng = random.Random(6)
    for _ in range(2000):
        letters = bytes(rng.choices(b"ACGT", k=rng.randrange(200)))
        width = rng.choice([1, 2, 59, 60, 63, 64, 65, 150, 2**62])
        column = rng.choice([0, width - 1, rng.randrange(width)])
        expected = b"".join(
            letters[at : at + 1] + b"\n" * ((column + at + 1) % width == 0)
            for at in range(len(letters))
        )
        assert wrap_lines(letters, width, column) == expected


@pytest.mark.parametrize("arguments", [(b"A", 0), (b"A", 2, 2), (b"A", 2, -1), (None, 1)])
def test_bad_wrapping_is_refused(arguments):
    with pytest.raises((TypeError, ValueError)):
        wrap_lines(*arguments)


@pytest.mark.parametrize(("lengths", "width"), [([2], 1), ([4], 1), ([-1], 1), ([3], 0), ([], 1)])
def test_bad_records_are_refused(lengths, width):
    with pytest.raises(ValueError):
        fasta_records(Texts(["a"]), b"ACG", matrix(lengths), width, False)


def test_a_line_break_in_a_header_becomes_a_space():
    records = fasta_records(Texts(["a\tb\r\nc", ""]), b"ACG", matrix([3, 0]), 2, False)
    assert records == b">a\tb  c\nAC\nG\n>\n"
