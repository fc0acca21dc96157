"""Slow and plain versions of the searches, and seeded collections to try them on."""

import random
import warnings
from unittest import mock

import numpy as np

import rlzidx

COMPLEMENT = str.maketrans("ACGTRYKMBVDHacgtrykmbvdh", "TGCAYRMKVBHDtgcayrmkvbhd")
IUPAC = {
    **{base: base for base in "ACGT"},
    **{"R": "AG", "Y": "CT", "S": "CG", "W": "AT", "K": "GT", "M": "AC"},
    **{"B": "CGT", "D": "AGT", "H": "ACT", "V": "ACG", "N": "ACGT"},
}


def fold(text):
    return text.upper().replace("U", "T")


def reverse_complement(text):
    return text.translate(COMPLEMENT)[::-1]


def misses_by_letter(text, pattern, degenerate):
    """For each letter of the pattern, the places in the text that it does not match."""
    codes, misses = np.frombuffer(text.encode("ascii"), np.uint8), {}
    for letter in set(pattern):
        is_miss = np.ones(128, bool)
        is_miss[list(map(ord, IUPAC.get(letter, letter) if degenerate else letter))] = False
        misses[letter] = is_miss[codes]
    return misses


def matches(text, pattern, mismatches, degenerate):
    """(start, mismatches) of each match on one strand."""
    if not mismatches and not degenerate:
        start = text.find(pattern)
        while start >= 0:
            yield start, 0
            start = text.find(pattern, start + 1)
        return
    misses = misses_by_letter(text, pattern, degenerate)
    wrong = np.zeros(max(0, len(text) - len(pattern) + 1), int)
    for place, letter in enumerate(pattern):
        wrong += misses[letter][place : place + len(wrong)]
    starts = np.flatnonzero(wrong <= mismatches)
    yield from zip(starts.tolist(), wrong[starts].tolist(), strict=True)


def public_order(hit):
    return hit[0], hit[1], -hit[2]


def scan(sequences, pattern, strand="both", mismatches=0, degenerate=False):
    """(sequence, start, strand, mismatches) of each hit, in the public order."""
    spellings = {1: fold(pattern), -1: reverse_complement(fold(pattern))}
    signs = {"both": (1, -1), "+": (1,), "-": (-1,)}[strand]
    hits = [
        (number, start, sign, wrong)
        for number, text in enumerate(sequences)
        for sign in signs
        for start, wrong in matches(fold(text), spellings[sign], mismatches, degenerate)
    ]
    return sorted(hits, key=public_order)


def rows(hits):
    """A Hits object in the form that `scan` returns."""
    columns = hits.sequence, hits.start, hits.strand, hits.mismatches
    return list(zip(*(column.tolist() for column in columns), strict=True))


def random_text(rng, length, alphabet="ACGT"):
    return "".join(rng.choices(alphabet, k=length))


def mutated(rng, text, edits, alphabet="ACGT"):
    for _ in range(edits):
        place = rng.randint(0, len(text))
        removed, added = rng.choice([(1, 1), (1, 1), (1, 1), (0, 3), (4, 0), (0, 30)])
        text = text[:place] + random_text(rng, added, alphabet) + text[place + removed :]
    return text


def collection(seed, scale=400):
    """Related sequences with repeats, rare letters, reversed, empty and identical members."""
    rng = random.Random(seed)
    alphabet = ["ACGT", "AC", "A", "ACGT", "AT", "ACGTACGTNRY", "ACDEFGHIKLMNPQRSTVWY*"][seed % 7]
    parts = []
    for _ in range(rng.randint(1, 5)):
        unit = random_text(rng, rng.choice([1, 2, 3, 7, 20]), alphabet)
        tandem = unit * rng.randint(2, scale // 2 // len(unit) + 2)
        fresh = random_text(rng, rng.randint(1, scale), alphabet)
        parts.append(rng.choice([tandem, fresh, fresh, *parts[-1:]]))
    sequences = ["".join(parts)]
    for _ in range(rng.randint(0, 12)):
        text = rng.choice(sequences[:1] * 3 + sequences)
        text = mutated(rng, text, rng.choice([0, 1, 3, 15]), rng.choice([alphabet] * 4 + ["NK-"]))
        cut = rng.randint(0, len(text))
        forms = [reverse_complement(text), text[cut:], text[:cut] * 3, text[cut:] + text[:cut]]
        forms += [text[:cut] + "N" * 40 + text[cut:], text[cut : cut + 2]]
        sequences.append(rng.choice([text] * 6 + forms + [""]))
    if seed % 3 == 0:
        rng.shuffle(sequences)
    return sequences


def patterns(seed, sequences, count, lengths=(1, 2, 3, 5, 8, 12, 20, 33, 70, 200, 2000)):
    """Pieces of the sequences, of their ends and of two records joined; some altered."""
    rng = random.Random(seed)
    joined = "".join(sequences)
    found = []
    while len(found) < count:
        text, length = rng.choice([*sequences, joined]), rng.choice(lengths)
        start = rng.choice([0, max(0, len(text) - length), *[rng.randint(0, len(text))] * 4])
        piece = text[start : start + length] or "ACGT"
        place = rng.randrange(len(piece))
        altered = piece[:place] + rng.choice("ACGTNZ") + piece[place + 1 :]
        found.append(rng.choice([piece, piece, piece, reverse_complement(piece), altered]))
    return found


def index_of(sequences, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", rlzidx.RlzidxWarning)
        records = [(f"s{number}", text) for number, text in enumerate(sequences)]
        return rlzidx.build_from_records(records, **options)


# A build picks one of these by the collection's shape. Small collections would all get the first.
LAYOUTS = ["listed", "walked", "phi and deep", "listed and deep", "walked and deep", "phi"]


def laid_out(layout):
    """A context in which every build has this layout."""
    return mock.patch.multiple(
        "rlzidx.phrases.encode",
        _LONGEST_LISTED_RUN=10**9 if "listed" in layout else 0,
        _LONGEST_WALKED_RUN=0 if "phi" in layout else 10**9,
        # Each kind of address meets each way to the addresses.
        _SPARE_BITS_PER_RUN=10**9 if layout in LAYOUTS[1:4] else -(10**9),
        _DEEP=0 if "deep" in layout else 10**9,
        _BLOCK_SHIFTS=(2, 2) if "deep" in layout else (5, 5),
    )


def distance_rows(text, pattern, degenerate, three_prime):
    """The `distances` of each prefix of the pattern, from the empty one on."""
    row, steps, far = np.zeros(len(text) + 1, int), np.arange(len(text) + 1), 10**6
    misses = misses_by_letter(text, pattern, degenerate)
    yield row
    for done, letter in enumerate(pattern, 1):
        if len(pattern) - done < three_prime:
            row = np.append(far, np.where(misses[letter], far, row[:-1]))
        else:
            row = np.append(row[0] + 1, np.minimum(row[:-1] + misses[letter], row[1:] + 1))
            row = np.minimum.accumulate(row - steps) + steps
        yield np.minimum(row, far)


def distances(text, pattern, degenerate=False, three_prime=0):
    """The edit distance of the pattern with the best text that ends at each place."""
    *_, last = distance_rows(text, pattern, degenerate, three_prime)
    return last.tolist()


def edit_ends(text, pattern, edits, degenerate=False, three_prime=0):
    """(end, distance) at each rightmost local minimum."""
    row, is_falling = [*distances(text, pattern, degenerate, three_prime), 10**7], True
    for end in range(1, len(text) + 1):
        is_falling = row[end] < row[end - 1] or (is_falling and row[end] == row[end - 1])
        if is_falling and row[end] <= edits and row[end + 1] > row[end]:
            yield end, row[end]


def edit_spans(text, pattern, edits, degenerate=False, three_prime=0):
    """(start, end, distance). The walk back prefers a pair of letters, then one of the text."""
    table = list(distance_rows(text, pattern, degenerate, three_prime))
    misses = misses_by_letter(text, pattern, degenerate)
    for end, distance in edit_ends(text, pattern, edits, degenerate, three_prime):
        done, start = len(pattern), end
        while done and start:
            cost, miss = table[done][start], misses[pattern[done - 1]][start - 1]
            if table[done - 1][start - 1] + miss == cost:
                done, start = done - 1, start - 1
            elif table[done][start - 1] + 1 == cost:
                start -= 1
            else:
                done -= 1
        yield start, end, distance


def sites(text, pattern, mismatches=0, edits=0, degenerate=False, three_prime=0, circular=False):
    """(start, end, strand, differences) of each hit in one text of capitals, in no order.

    A circle's hits are those that start in the middle one of three turns.
    """
    line, origin = (text * 3, len(text)) if circular else (text, 0)
    for strand, read in (1, line), (-1, reverse_complement(line)):
        if edits:
            spans = edit_spans(read, pattern, edits, degenerate, three_prime)
        else:
            free = len(pattern) - three_prime
            clamped = {start - free for start, _ in matches(read, pattern[free:], 0, degenerate)}
            spans = [
                (start, start + len(pattern), wrong)
                for start, wrong in matches(read, pattern, mismatches, degenerate)
                if start in clamped
            ]
        for start, end, differences in spans:
            if strand < 0:
                start, end = len(line) - end, len(line) - start
            if 0 <= start - origin < len(text):
                yield start - origin, end - origin, strand, differences


def edited(rng, text, count):
    """With so many edits of one letter each."""
    for _ in range(count):
        place, (removed, added) = rng.randint(0, len(text)), rng.choice([(1, 1), (1, 0), (0, 1)])
        text = text[:place] + random_text(rng, added) + text[place + removed :]
    return text
