import random
import shutil

import pytest
from Bio import Align

import naive
import rlzidx
from cli_support import build, fail, succeed

pytestmark = pytest.mark.filterwarnings("ignore::rlzidx.RlzidxWarning")

GENOME = naive.random_text(random.Random(1), 3000)
START, END = 1000, 1300
FORWARD, PROBE = GENOME[START : START + 22], GENOME[1100:1124]
REVERSE = naive.reverse_complement(GENOME[END - 22 : END])


def other(base):
    return "CGTA"["ACGT".index(base)]


def changed(*places, genome=GENOME):
    return "".join(other(base) if place in places else base for place, base in enumerate(genome))


def replaced(start, end, letters):
    return GENOME[:start] + letters + GENOME[end:]


def spelled(oligo, **letters):
    return "".join(letters.get(f"at{place}", own) for place, own in enumerate(oligo))


UNRELATED = naive.random_text(random.Random(2), 6000)
# The genome, its status, and its variant of the forward primer where that is not the primer.
CASES = {
    "same": (GENOME, "perfect"),
    "two": (
        changed(1002, 1010),
        "tolerated",
        spelled(FORWARD, at2=other(FORWARD[2]).lower(), at10=other(FORWARD[10]).lower()),
    ),
    "one_n": (replaced(1005, 1006, "N"), "tolerated", spelled(FORWARD, at5="n")),
    "probe_end": (changed(1123), "tolerated"),
    "last_letter": (changed(1021), "failed", FORWARD[:21] + other(FORWARD[21]).lower()),
    "three": (changed(1281, 1286, 1290), "failed"),
    "probe": (changed(1104, 1110, 1116), "failed"),
    "probe_outside": (replaced(1100, 1124, UNRELATED[:24]) + PROBE, "failed"),
    "insertion": (
        replaced(1011, 1011, "TT" if "T" not in GENOME[1010:1012] else "GG"),
        "failed",
        None,
    ),
    "deletion": (replaced(1010, 1013, ""), "failed", None),
    "primer_deleted": (replaced(980, 1040, ""), "failed", "-" * 22),
    "too_long": (replaced(1200, 1200, UNRELATED), "failed"),
    "wrong_and_n": (changed(1021, genome=replaced(1270, 1310, "N" * 40)), "failed", None),
    "n_at_the_end": (replaced(1021, 1022, "N"), "no_data", FORWARD[:21] + "n"),
    "n_run": (replaced(990, 1010, "N" * 20), "no_data", "n" * 10 + FORWARD[10:]),
    "dropout": (replaced(300, 2200, "N" * 1900), "no_data", "n" * 22),
    "starts_late": (GENOME[1008:], "no_data", "?" * 8 + FORWARD[8:]),
    "ends_early": (GENOME[:1200], "no_data"),
    "locus_deleted": (replaced(900, 1400, ""), "absent", ""),
    "unrelated": (UNRELATED, "absent", ""),
    "empty": ("", "absent", ""),
}


@pytest.mark.parametrize("strand", "+-")
@pytest.mark.parametrize("probe", [PROBE, naive.reverse_complement(PROBE)])
def test_each_status(strand, probe):
    turn = naive.reverse_complement if strand == "-" else str
    index = rlzidx.build_from_records(
        [("ref", GENOME), *((name, turn(case[0])) for name, case in CASES.items())]
    )
    summary, by_sample, variants = index.assay(FORWARD, REVERSE, probe)
    rows = {row.sample: row for row in by_sample[1:]}
    assert {name: row.status for name, row in rows.items()} == {
        name: case[1] for name, case in CASES.items()
    }
    for name, (_, status, *variant) in CASES.items():
        assert rows[name].strand == ("" if status == "absent" else strand)
        assert variant == [None] or rows[name].forward == [*variant, FORWARD][0]
    assert rows["deletion"].forward.count("-") == 3 and rows["insertion"].forward.count("(") == 1
    assert (rows["ends_early"].reverse, rows["same"].probe) == ("?" * 22, probe)
    for name in "same", "three", "dropout":
        assert (rows[name].start, rows[name].end) == (
            (START, END) if strand == "+" else (1700, 2000)
        )
    assert list(summary) == [("pair1", 2, 3, 9, 3, 5)]
    assert variants[0][1:4] == ("forward", FORWARD, 0)
    assert variants.samples[variants.oligo == "reverse"].sum() == len(CASES) + 1 - 3


def status_by_alignment(text):
    """Align the whole sample with the whole genome, and read the columns under the primers."""
    aligner = Align.PairwiseAligner(mode="global", wildcard="N")
    aligner.match_score, aligner.mismatch_score = 2, -3
    aligner.open_gap_score, aligner.extend_gap_score = -8, -2
    aligner.end_gap_score = 0
    above, below = aligner.align(GENOME[700:1600], text)[0]
    below = below.lstrip("-").rjust(len(below), "?").rstrip("-").ljust(len(below), "?")
    columns = [column for column, base in enumerate(above) if base != "-"]
    statuses = []
    for first, step in (START - 700, 1), (END - 722, -1):
        own = slice(columns[first], columns[first + 21] + 1)
        pairs = list(zip(above[own], below[own], strict=True))[::step]
        wrong = [place for place, (base, found) in enumerate(pairs) if base != found]
        definite = [place for place in wrong if pairs[place][1] not in "N?"]
        if "-" in above[own] + below[own] or len(definite) > 2 or max(definite, default=0) >= 19:
            statuses.append("failed")
        elif "?" in below[own] or len(wrong) > 2 or max(wrong, default=0) >= 19:
            statuses.append("no_data")
        else:
            statuses.append("tolerated" if wrong else "perfect")
    return max(statuses, key=["perfect", "tolerated", "no_data", "failed"].index)


@pytest.mark.parametrize("seed", range(6))
def test_statuses_equal_those_of_an_alignment_of_each_genome(seed, any_layout):
    rng, texts = random.Random(seed), [GENOME[700:1600]]
    for _ in range(60):
        text = changed(*rng.sample(range(700, 1600), rng.choice([0, 5, 20, 50])))[700:1600]
        place, kind = rng.choice([START + 11, END - 11]) - 700, rng.randrange(6)
        if kind == 0:
            size = rng.choice([1, 3, 30, 200])
            place -= rng.randrange(size)
            text = text[:place] + "N" * size + text[place + size :]
        elif kind == 1:
            text = text[: place - 2] + rng.choice(["", text[place - 2 : place] * 2]) + text[place:]
        elif kind == 2:
            place += rng.randint(-40, 40)
            text = text[place:] if place < 450 else text[:place]
        texts.append(text)
    index = naive.index_of(
        [naive.reverse_complement(text) if n % 2 else text for n, text in enumerate(texts)]
    )
    assert index.assay(FORWARD, REVERSE).by_sample.status.tolist() == list(
        map(status_by_alignment, texts)
    )


def with_missing_data(rng, text, places):
    """As contigs, with a run of N or a break over one of the places, or between two."""
    middle, size = rng.choice(places) + rng.randint(-8, 8), rng.choice([0, 10, 40, 250])
    start = max(0, middle - rng.randint(0, size))
    if size and rng.random() < 0.5:
        return [text[:start] + "N" * size + text[start + size :]]
    return [text[:start], text[start + size :]]


def statuses_of(samples, *oligos):
    records = [
        (f"s{number}#1#{place}", text)
        for number, texts in enumerate(samples)
        for place, text in enumerate(texts)
    ]
    return rlzidx.build_from_records(records).assay(*oligos).by_sample.status.tolist()


@pytest.mark.parametrize("seed", range(8))
def test_other_samples_never_turn_missing_data_into_a_fault(seed):
    """The assay works on every genome, whose products differ in length, until data goes missing."""
    rng, samples = random.Random(100 + seed), []
    oligos = FORWARD, REVERSE, *[PROBE][: seed % 2]
    for _ in range(14):
        at, size = rng.choice([1030, 1090, 1200, 1275]), rng.choice([0, 0, 30, 200, 900, 3000])
        text = replaced(at, at, naive.random_text(rng, size))
        text = changed(*rng.sample([1002, 1050, 1112 + size * (at < 1100)], 1), genome=text)
        if rng.random() < 0.3:  # a far copy of the reverse primer, as in a terminal repeat
            text = naive.reverse_complement(text[1200 + size : 1400 + size]) + UNRELATED + text
        places = [text.find(GENOME[start : start + 8]) for start in (1011, 1102, 1289)]
        contigs = with_missing_data(rng, text, [*places, places[2] - size // 2])
        samples.append([rng.choice([str, naive.reverse_complement])(own) for own in contigs])
    alone = [statuses_of([sample], *oligos)[0] for sample in samples]
    assert {*alone} <= {"perfect", "tolerated", "no_data"}
    others = [[GENOME], [changed(1021)], [replaced(1150, 1250, "")], [UNRELATED]]
    for count in range(4):
        assert statuses_of(samples + rng.sample(others, count), *oligos)[: len(samples)] == alone


@pytest.mark.parametrize("hidden", ["N" * 900, ""])
@pytest.mark.parametrize("turn", [str, naive.reverse_complement])
def test_the_far_copy_of_a_terminal_repeat_is_no_evidence(turn, hidden):
    text = turn(GENOME[1200:1500]) + UNRELATED[:2500] + GENOME[900:1200] + hidden
    assert statuses_of([[text]], FORWARD, REVERSE) == ["no_data"]


@pytest.mark.parametrize("kept", [9, 12, 18])
@pytest.mark.parametrize("edge", ["", "N" * 50])
def test_primers_that_hang_over_both_ends_are_not_absent(kept, edge):
    text = edge + GENOME[START + 22 - kept : END - 22 + kept] + edge
    samples = [text], [UNRELATED], ["N" * 3000 + UNRELATED[:100]]
    assert statuses_of(samples, FORWARD, REVERSE) == ["no_data", "absent", "no_data"]


def test_a_sample_that_ends_under_a_tail_leaves_it_a_tail():
    tailed = "TCGTCGGCAGCGTCAGATGTGTATAAGAGACAG" + FORWARD
    assert statuses_of([[GENOME], [GENOME[START:]]], tailed, REVERSE)[0] == "perfect"


def test_a_repeat_s_products_are_not_all_listed(monkeypatch):
    monkeypatch.setattr("rlzidx.analyses.amplicons._FEW_PRODUCTS", 100_000)
    monkeypatch.setattr("rlzidx.analyses.amplicons.require_memory", None)
    index, oligos = naive.index_of(["CAG" * 1000, UNRELATED]), ("CAG" * 7, "CTG" * 7, "AGC" * 7)
    row = index.assay(*oligos).by_sample[0]
    assert (row.status, row.start, row.end) == ("perfect", 0, 45)
    missing = next(index.iter_amplicons([("x", *oligos)], missing=True))
    assert missing.notes == [f"x: {994 * 995 // 2:,} products in 1 of 2 samples"]


def test_an_adapter_is_noticed():
    index, adapter = (
        naive.index_of([GENOME, changed(1021), UNRELATED]),
        "TCGTCGGCAGCGTCAGATGTGTATAAGAGACAG",
    )
    with pytest.warns(rlzidx.RlzidxWarning, match=r"the first 3\d letters of forward \(TCGTCGG"):
        result = index.assay(adapter + FORWARD, REVERSE)
    assert result.by_sample.status.tolist() == ["perfect", "failed", "absent"]


@pytest.mark.parametrize(
    ("genome", "status"),
    [
        (changed(1001, 1003, 1005), "failed"),
        (changed(1002, 1009, 1015, 1281, 1287, 1295), "failed"),
        (replaced(1270, 1310, "N" * 40), "no_data"),
        (GENOME[:1200], "no_data"),
        (replaced(1200, 1200, UNRELATED), "failed"),
        (UNRELATED, "absent"),
    ],
    ids=range(6),
)
def test_a_collection_in_which_no_sample_gives_a_product(genome, status):
    assert naive.index_of([genome]).assay(FORWARD, REVERSE).by_sample[0].status == status


@pytest.mark.parametrize(("is_forward_turned", "is_reverse_turned"), [(0, 1), (1, 0), (1, 1)])
def test_a_primer_given_backwards_fails_and_is_pointed_out(is_forward_turned, is_reverse_turned):
    """Its partner's product could run off the sequence's end, but that is not missing data."""
    forward = naive.reverse_complement(FORWARD) if is_forward_turned else FORWARD
    reverse = naive.reverse_complement(REVERSE) if is_reverse_turned else REVERSE
    index = naive.index_of([GENOME, naive.reverse_complement(GENOME), UNRELATED])
    with pytest.warns(rlzidx.RlzidxWarning, match="never facing each other"):
        statuses = index.assay(forward, reverse).by_sample.status.tolist()
    assert statuses == ["failed", "failed", "absent"]


def test_circles_edits_and_degenerate_letters():
    turned = [text[1150:] + text[:1150] for text in (GENOME, changed(1281, 1286, 1290))]
    index = naive.index_of([*turned, replaced(1010, 1011, "")])
    assert index.assay(FORWARD, REVERSE, PROBE, circular=True).by_sample.status.tolist() == [
        "perfect",
        "failed",
        "failed",
    ]
    assert index.assay(FORWARD, REVERSE, edits=1).by_sample[2].status == "tolerated"
    result = naive.index_of([GENOME, changed(1004)]).assay(spelled(FORWARD, at4="N"), REVERSE)
    assert (result.summary.perfect[0], result.variants.differences.tolist()) == (2, [0, 0, 0])


SCHEME = (
    f"c\t1000\t1022\t<i>x_1_LEFT\t1\t+\t{FORWARD}\n"
    f"c\t1030\t1052\t<i>x_1_LEFT_alt1\t1\t+\t{GENOME[1030:1052]}\n"
    f"c\t1278\t1300\t<i>x_1_RIGHT\t1\t-\t{REVERSE}\n"
    f"c\t1200\t1222\tx_2_LEFT\t2\t+\t{GENOME[1200:1222]}\n"
    f"c\t1578\t1600\tx_2_RIGHT\t2\t-\t{naive.reverse_complement(GENOME[1578:1600])}\n"
).encode()
SCRIPT = "<script>document.title=1</script>"


@pytest.fixture
def index(tmp_path):
    texts = GENOME, changed(1003, 1009, 1015), changed(1278), GENOME[:1200], UNRELATED
    return build(tmp_path, all=list(zip(["a", "alt", SCRIPT, "short", "none"], texts, strict=True)))


def test_the_command_s_three_tables(index):
    def run(*flags):
        return succeed("assay", index, "--primers", "-", *flags, stdin=SCHEME)

    assert run().rows[:2] == [
        ["assay", "perfect", "tolerated", "failed", "absent", "no_data"],
        ["<i>x_1", "2", "0", "1", "1", "1"],
    ]
    assert (
        run().messages[0]
        == "rlzidx: <i>x_1: works in 2 of 4 samples with data (50.0 %); no data in 1"
    )
    rows = run("--by-sample").rows
    assert rows[0][3:] == ["sequence", "strand", "start", "end", "forward", "reverse"]
    assert rows[2] == [
        "<i>x_1",
        "alt",
        "perfect",
        "alt",
        "+",
        "1031",
        "1300",
        GENOME[1030:1052],
        REVERSE,
    ]
    assert rows[5] == ["<i>x_1", "none", "absent", *["."] * 6]
    assert [row[1:2] + row[3:] for row in run("--variants").rows[1:4]] == [
        ["<i>x_1_LEFT", "0", "3"], ["<i>x_1_LEFT", "3", "1"], ["<i>x_1_LEFT_alt1", "0", "4"],
    ]  # fmt: skip
    assert "-F and -R" in fail("assay", index, "--primers", "x", "--probe", PROBE, status=2)
    assert "is an input" in fail("assay", index, "-F", FORWARD, "-R", REVERSE, "--html", index)


def test_the_page_in_a_browser(index, tmp_path, monkeypatch):
    monkeypatch.delenv("LD_PRELOAD", raising=False)  # Chromium does not start under a sanitizer.
    succeed("assay", index, "--primers", "-", "--html", tmp_path / "x.html", stdin=SCHEME)
    assert "<script" not in (tmp_path / "x.html").read_text()
    playwright = pytest.importorskip("playwright.sync_api")
    if (chromium := shutil.which("chromium")) is None:
        pytest.skip("chromium is not installed")
    with playwright.sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=chromium).new_page(offline=True)
        requests = []
        page.on("request", lambda request: requests.append(request.url))
        page.goto((tmp_path / "x.html").as_uri())
        assert (page.title(), requests) == ("Assays on x.rlz", [page.url])
        assert f"Fails in {SCRIPT}" in page.inner_text(
            "#a0"
        ) and "<i>x_1_LEFT_alt1" in page.inner_text("#a0")
        bar = page.locator(".overview .bar").first
        assert bar.locator(".perfect").bounding_box()["width"] == pytest.approx(
            0.4 * bar.bounding_box()["width"], abs=2
        )
        first, second = (tile.bounding_box() for tile in page.locator(".tiling a").all())
        assert first["x"] < second["x"] < first["x"] + first["width"] and first["y"] < second["y"]
        assert page.locator("#a0 u").first.inner_text() == FORWARD[-3:]
        assert page.pdf().startswith(b"%PDF")


def test_artic_on_real_genomes(public_data, tmp_path):
    succeed("build", "-o", tmp_path / "x.rlz", public_data / "sarscov2_genbank_418.fa.gz")
    request = tmp_path / "x.rlz", "--primers", public_data / "primer-schemes/V3_nCoV-2019.tsv"
    rows = succeed("assay", *request, "-m", 0, "--by-sample").rows[1:]
    missing = succeed("pcr", *request, "--missing").rows[1:]
    assert [row[:2] for row in rows if row[2] != "perfect"] == missing
    assert {row[2] for row in rows} == {"perfect", "failed", "no_data"}
