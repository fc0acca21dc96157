import datetime
import pickle
from collections import Counter

import openpyxl
import pytest
from lab import Lab

import rlzidx
from cli_support import fail, succeed

SAMPLES = "007", "b", "c"


@pytest.fixture
def groups_in(tmp_path):
    """Each sample's group, as `count` tells it."""
    letters = "AAAAC", "CCCCA", "ACGTT"
    index = rlzidx.build_from_records(zip(SAMPLES, letters, strict=True))

    def read(table, by):
        if isinstance(table, str):
            (path := tmp_path / "m.txt").write_text(table)
        else:
            table.save(path := tmp_path / "m.xlsx")
        rows = next(index.iter_count(letters, "+", metadata=path, by=by))
        return [row.group for row in sorted(rows, key=lambda row: row.query) if row.carriers]

    return read


def table_of(*dates):
    return "id\tdate\n" + "".join(
        f"{s}\t{d}\n" for s, d in zip((*SAMPLES, "z"), dates, strict=False)
    )


@pytest.mark.parametrize("seed", range(2))
def test_each_group_answers_as_its_samples_do_alone(seed, tmp_path):
    lab = Lab(seed, tmp_path, 14)
    path, table = lab.build("x.rlz", lab.files), tmp_path / "years.csv"
    years = {line[:5]: line[6:10] for line in table.read_text().splitlines()[1:]}
    flags = "--metadata", table, "--by", "date:year"

    def grouped(*question):
        return succeed(question[0], path, *question[1:], *flags).rows[1:]

    def alone(*question):
        return succeed(question[0], path, *question[1:]).rows[1:]

    counts = alone("count", "-p", lab.patterns, "--by-sample")
    best = succeed("screen", path, "-f", lab.gene, "--calls", "--summary").rows
    statuses = {row[1]: row[2] for row in alone("assay", *lab.primers, "--by-sample")}
    changes = alone("variants", "-f", lab.gene, "--by-sample")
    wanted = {"count": [], "screen": [], "assay": []}
    for year in sorted(set(years.values())):
        members = [n for n, own in enumerate(years.values(), 1) if own == year]
        for row in counts:
            carriers = sum(row[n] != "0" for n in members)
            wanted["count"].append([year, row[0], str(carriers), str(len(members))])
        for column, gene in enumerate(best[0][1:], 1):
            tally = Counter(best[n][column] for n in members)
            order = "exact", "variant", "disrupted", "split", "incomplete", "."
            wanted["screen"].append([year, gene, *(str(tally[own]) for own in order)])
        tally = Counter(statuses[name] for name in years if years[name] == year)
        order = "perfect", "tolerated", "failed", "absent", "no_data"
        wanted["assay"].append([year, "pair1", *(str(tally[own]) for own in order)])
    assert grouped("count", "-p", lab.patterns) == wanted["count"]
    assert grouped("screen", "-f", lab.gene, "--calls") == wanted["screen"]
    assert grouped("assay", *lab.primers) == wanted["assay"]
    assert grouped("variants", "-f", lab.gene, "--by-sample") == [
        [years[row[1]], *row] for row in changes
    ]
    carriers = Counter(
        (years[row[1]], row[0], own) for row in changes for own in row[3].split(",") if own != "."
    )
    rows = grouped("variants", "-f", lab.gene)
    assert {tuple(row[:3]): int(row[4]) for row in rows if row[4] != "0"} == carriers


def test_the_page_has_a_chart_and_a_group_s_name_stays_text(tmp_path):
    lab = Lab(0, tmp_path, 3)
    (table := tmp_path / "m.csv").write_text("id,ward\niso00,<b>A\niso01,<b>A\niso02,\n")
    report = rlzidx.load(lab.build("x.rlz", lab.files)).assay(
        *lab.primers[1::2], metadata=table, by="ward"
    )
    report.write_html(tmp_path / "page.html")
    chart = (tmp_path / "page.html").read_text().partition("<h2>By ward</h2>")[2]
    assert "<tr><td>&lt;b&gt;A\n<td><div class=bar><span" in chart and "<tr><td>NA" in chart
    assert list(pickle.loads(pickle.dumps(report.summary))) == list(report.summary)
    assert "go together" in fail("count", tmp_path / "x.rlz", "-p", "A", "--by", "ward", status=2)


@pytest.mark.parametrize(
    "table",
    [
        "id,ward\n007,10\nb,9\nc,n/a\nother,1\n",
        'Isolates, 2024\n\nWard;note;Sample ID\n10;"a;b";007\n\n9;;b.fasta.gz\n;;c\nTotal;3\n',
        "\ufeff# WARD\tsample\r\n10\t007\r\n 9 \tb\r\n-\tc\r\n",
    ],
)
def test_tables_as_labs_save_them(groups_in, table):
    assert groups_in(table, "ward") == ["10", "9", "NA"]


def test_a_workbook_with_dates_and_padded_numbers(groups_in):
    book = openpyxl.Workbook()
    for row in ["Title"], ["date", "id"], [datetime.date(2021, 2, 3), 7], [2020, "b"], [None, "c"]:
        book.active.append(row)
    with pytest.raises(rlzidx.InputError, match="'7' looks like '007' without its leading zeros"):
        groups_in(book, "date:year")
    book.active["B3"].number_format = "000"
    assert groups_in(book, "date:year") == ["2021", "2020", "NA"]


@pytest.mark.parametrize(
    ("dates", "months"),
    [
        (("2021-03-04", "2021/3/4 10:30", "20210304"), ["2021-03"] * 3),
        (("2021-03", "2021-03-XX", "03/2021"), ["2021-03"] * 3),
        (("4 Mar 2021", "March 4th, 2021", "04-Mar-21"), ["2021-03"] * 3),
        (("Mar-2021", "2021-03-04T23:00:00Z", "Thu 4 March 2021"), ["2021-03"] * 3),
        (("04/03/2021", "25.03.2021", "2021"), ["2021-03", "2021-03", "NA"]),
        (("04/03/21", "1/2/99", "2021-00-00", "12/25/21"), ["2021-04", "1999-01", "NA"]),
        (("03/03/2021", "1/1/2020", ""), ["2021-03", "2020-01", "NA"]),
    ],
)
def test_dates_in_the_usual_spellings(groups_in, dates, months):
    assert groups_in(table_of(*dates), "date:month") == months


@pytest.mark.parametrize(
    ("table", "by", "cause"),
    [
        (table_of("04/03/2021", "", ""), "date:month", "line 2: '04/03/2021' is ambiguous"),
        (table_of("21-03-04", "", ""), "date:year", "could be in 2004 or in 2021"),
        (table_of("25/03/2021", "03/25/2021", ""), "date:year", "line 3: .* has the month first"),
        (table_of("2021-02-30", "", ""), "date:year", "is no date"),
        (table_of("44259", "", ""), "date:year", "a spreadsheet's number"),
        (table_of("1", "2", "3") + "b\t4\n", "date", "'b' is repeated, on lines 3 and 5"),
        (table_of("1", "2", "3"), "day", "no column is called 'day'; it has 'id', 'date'"),
        (",id,date\n2020,a,1\n", "year", "no column is called 'year'"),
        ("id,date\nx,1\n", "date", "no column names any of the samples"),
    ],
)
def test_what_cannot_be_read_one_way_is_refused(groups_in, table, by, cause):
    with pytest.raises(rlzidx.InputError, match=cause):
        groups_in(table, by)


def test_an_open_order_of_day_and_month_leaves_the_year_and_a_missing_row_is_told(groups_in):
    with pytest.warns(rlzidx.RlzidxWarning, match="no row for 1 sample, such as 'c'"):
        assert groups_in(table_of("04/03/2021", "1/2/2020"), "date:year") == ["2021", "2020", "NA"]
