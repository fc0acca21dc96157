import random

import numpy as np
import pytest

from rlzidx.errors import QueryError
from rlzidx.io.regions import parse_region
from rlzidx.storage.catalog import Catalog
from rlzidx.storage.catalog.describing import describe

NAMES = ["chr1", "x", "x:1-5", "HLA-A*01:01", "gi|5|ref|NC_1.2|", "s#1#c", "u@v", "{b}", "chr1"]
CATALOG = Catalog(describe(NAMES, np.full(9, 2000), [("/a.fa", 8), ("/b.fa", 1)], None))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x", (1, 0, 2000, False)),
        ("x:", (1, 0, 2000, False)),
        ("x:7", (1, 6, 2000, False)),
        ("x:7-", (1, 6, 2000, False)),
        ("x:-7", (1, 0, 7, False)),
        ("x:7-7", (1, 6, 7, False)),
        ("x:1,001-2,000", (1, 1000, 2000, False)),
        ("x:2000", (1, 1999, 2000, False)),
        ("x:1990-2001", (1, 1989, 2000, True)),
        ("x:2001", (1, 2000, 2000, True)),
        ("x:3000-" + "9" * 30, (1, 2000, 2000, True)),
        ("x:1-5", (2, 0, 2000, False)),
        ("{x}:1-5", (1, 0, 5, False)),
        ("{x:1-5}", (2, 0, 2000, False)),
        ("x:1-5:2-3", (2, 1, 3, False)),
        ("HLA-A*01:01", (3, 0, 2000, False)),
        ("HLA-A*01:01:10", (3, 9, 2000, False)),
        ("gi|5|ref|NC_1.2|:1-2", (4, 0, 2, False)),
        ("s#1#c:1-2", (5, 0, 2, False)),
        ("u@v:1-2", (6, 0, 2, False)),
        ("u@v@a:1-2", (6, 0, 2, False)),
        ("{b}:1-2", (7, 0, 2, False)),
        ("{{b}}:1-2", (7, 0, 2, False)),
        ("chr1@b:1-2", (8, 0, 2, False)),
        ("{chr1@#9}:1-2", (8, 0, 2, False)),
    ],
)
def test_readings(text, expected):
    assert parse_region(text, CATALOG) == expected


def test_a_sample_narrows_the_choice():
    assert parse_region("chr1:5-6", CATALOG, "b") == (8, 4, 6, False)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("chr1:1-5", "'chr1' is ambiguous"),
        ("chr2:1-5", "named 'chr2'; did you mean chr1"),
        ("NC_1", r"did you mean gi\|5"),
        ("", "no sequence is named ''"),
        ("x:0-5", "start at 1"),
        ("x:5-4", "end is before the start"),
        ("x:-", "not start or start-end"),
        ("x:1..5", "not start or start-end"),
        ("x:1-2-3", "not start or start-end"),
        pytest.param("x:" + "1" * 5000, "not start or start-end", id="endless number"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(QueryError, match=message):
        parse_region(text, CATALOG)


def test_any_text_gives_a_range_in_bounds_or_a_one_line_error():
    rng = random.Random(5)
    pieces = [*NAMES, *"::::--{}@#,0 \n\0²\udcff\ud800", "1", "25", "1999", "99999999999999999999"]
    accepted = 0
    for _ in range(3000):
        text = rng.choice(["", "x:", "{x}:"]) + "".join(rng.choices(pieces, k=rng.randint(0, 4)))
        try:
            region = parse_region(text, CATALOG)
        except QueryError as error:
            assert "\n" not in str(error)
        else:
            accepted += 1
            assert 0 <= region.number < 9 and 0 <= region.start <= region.end <= 2000
    assert accepted > 300
