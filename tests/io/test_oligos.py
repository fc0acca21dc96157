import pytest

from rlzidx.io.oligos import Notation, iupac_letters


@pytest.mark.parametrize(
    "text",
    [
        "5'-GATTACA-3'",
        "5\u2032 \u2013 GAT TAC A \u2013 3\u2019",
        "5'GATTACA3'",
        "5-GATTACA-3",
        '"GAT TAC A"',
        "/56-FAM/GAT/ZEN/TACA/3IABkFQ/",
        "5'- /5Phos/G*A*T+TACA -3'",
        "/5BiosG/GAT/iBiodT/A/iMe-dC/A",
        "[6FAM]GATTACA[TAM]",
        "5'-FAM-GATTACA-BHQ1-3'",
        "6-FAM-GATTACA-MGB-NFQ",
        "VIC-GAT[BHQ1-dT]ACA",
    ],
)
def test_labels_and_tags(text):
    assert Notation().read(text) == iupac_letters(text) == "GATTACA"


@pytest.mark.parametrize(
    ("text", "letters"),
    [
        ("GAT[TC]ACA", "GATYACA"),
        ("GAT(T/C)A[A,c,G]A", "GATYAVA"),
        ("[RY]ATIAi", "NATNAn"),
        ("GAT/ideoxyI/ACA", "GATNACA"),
        ("G[TAM]A", "GHA"),
    ],
)
def test_choices_and_inosine_need_degenerate_letters(text, letters):
    assert Notation(degenerate=True).read(text) == letters != Notation().read(text)


@pytest.mark.parametrize(
    "text",
    [
        "^GGATCC",
        "GAT.ACA",
        "ATG.{0,24}GGA",
        "GA+TT*ACA",
        "GA[^T]C",
        "3'-GAT-5'",
        "MKIL",
        "GAT TACA",
    ],
)
def test_what_is_not_understood_stays(text):
    assert Notation(degenerate=True).read(text) == text


def test_a_collection_s_own_characters_mean_themselves():
    assert Notation(True, True, "AIKMF-").read("FAM-KI") == "FAM-KI"
    assert Notation(True, False, "ACGTM-").read("TAM-AC--GT") == "TAM-AC--GT"
