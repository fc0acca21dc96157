"""Samples and labels by the plain rules of docs/input.md, and the catalogs of docs/format.md."""

import re
import sys
from collections import Counter

import numpy as np

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

PANSN = re.compile(r"([^#]+#[^#]+)#.")
MODES = [None, "file", "record", "pansn"]


def awkward_files(rng):
    """{path: headers}, full of the marks that samples and labels are made with."""
    marks = ["a", "a", "b", "@", "@#", "1", "2", "#", "a#1#", "~2", "é", "\udcff", "unnamed"]

    def word():
        return "".join(rng.choices(marks, k=rng.randint(0, 3)))

    def header():
        return rng.choice(["", "", "", " "]) + word() + rng.choice(["", "", " x", "\t\n y "])

    def path():
        folders = rng.choices(["a", "b", "a.fa"], k=rng.randint(0, 3))
        stem = rng.choice([word(), word(), "a", "a", "a.1", "a\tb"]).replace("\udcff", "\xff")
        return "/".join(["", *folders, stem + rng.choice([".fa", ".fa", ".FNA.gz", ".gbk", ".xz"])])

    paths = [rng.choice([None, *[path()] * 4]) for _ in range(rng.randint(1, 4))]
    return {path: [header() for _ in range(rng.randint(1, 8))] for path in paths}


def parts_of(path):
    """The folders and the stem of one of `awkward_files`' paths."""
    *folders, file = path.replace("\t", "_").split("/")[1:]
    stem = file
    for suffixes in ("gz", "xz"), ("fa", "fna", "gbk"):
        before, dot, suffix = stem.rpartition(".")
        if dot and suffix.lower() in suffixes:
            stem = before
    return [*folders, stem or file]


def inputs_of(files, mode):
    """Each file's stem, after the fewest folders that set its sample apart; "" for no file."""
    by_file = mode == "file" or (mode is None and len(files) > 1)
    every = [parts_of(path) if path else [] for path in files]

    def shortest(parts):
        rivals = [other for other in every if by_file and other != parts]
        for kept in range(1, len(parts)):
            if all(other[-kept:] != parts[-kept:] for other in rivals):
                return parts[-kept:]
        return parts

    return ["/".join(shortest(parts)) for parts in every]


def names_of(headers):
    return [(header.split() or [""])[0] for header in headers]


def samples_of(files, mode):
    """The sample of each sequence."""
    by_file = mode == "file" or (mode is None and len(files) > 1)
    sample_of_key, found = {}, []
    for stem, headers in zip(inputs_of(files, mode), files.values(), strict=True):
        names, first = names_of(headers), len(found)
        by_pansn = mode == "pansn" or (mode != "record" and all(map(PANSN.match, names)))
        for name in names:
            if by_file and stem:
                key, wanted = first, stem
            elif by_pansn and (match := PANSN.match(name)):
                key = wanted = match[1]
            else:
                key, wanted = len(found), name or "unnamed"
            choices = [wanted, *(f"{wanted}~{copy}" for copy in range(2, len(found) + 3))]
            free = next(choice for choice in choices if choice not in sample_of_key.values())
            found.append(sample_of_key.setdefault(key, free))
    return found


def labels_of(names, sample_names):
    qualified = list(map("{}@{}".format, names, sample_names))

    def label(number, name, text):
        if name and names.count(name) == 1:
            return name
        is_unique = text not in names and qualified.count(text) == 1
        if name and is_unique and not re.search(r"@#[0-9]+\Z", text):
            return text
        by_row = (f"{name}@#{'0' * zeros}{number + 1}" for zeros in range(99))
        return next(text for text in by_row if text not in names)

    return list(map(label, range(len(names)), names, qualified))


def duplicate_count(files, mode):
    by_file = mode == "file" or (mode is None and len(files) > 1)
    uses = Counter(
        (path if by_file else None, name) for path, own in files.items() for name in names_of(own)
    )
    return sum(count - 1 for (_, name), count in uses.items() if name)


def format1_sections(files, mode):
    """The defining sections of a format-1 catalog. A record is as long as its header."""
    headers = [header for own in files.values() for header in own]
    names, sample_of = names_of(headers), samples_of(files, mode)
    distinct = list(dict.fromkeys(sample_of))
    numbers = {
        "lengths": list(map(len, headers)),
        "sample_numbers": list(map(distinct.index, sample_of)),
        "input_sizes": list(map(len, files.values())),
        "mode": [MODES.index(mode)],
    }
    strings = {
        "header": headers,
        "sample": ["" if sample == names[k] else sample for k, sample in enumerate(distinct)],
        "input": inputs_of(files, mode),
    }
    sections = {f"names.{name}": np.array(values, np.uint32) for name, values in numbers.items()}
    for kind, texts in strings.items():
        stored = [text.encode("utf-8", "surrogateescape") for text in texts]
        sections[f"names.{kind}_text"] = np.frombuffer(b"".join(stored), np.uint8)
        sections[f"names.{kind}_ends"] = np.cumsum(list(map(len, stored))).astype(np.uint32)
    return sections


def read_column(words):
    """The numbers of a format-2 column, and the words after it."""
    count, base, step, width = words[:4].tolist()
    end = 4 + count * width // 64 + 2
    cells = int.from_bytes(words[4:end].tobytes(), "little")
    return [base + step * i + (cells >> i * width) % 2**width for i in range(count)], words[end:]


def read_strings(words):
    ends, rest = read_column(words[1:])
    data, strings = rest.tobytes(), []
    for start, end in zip([0, *ends], ends, strict=False):
        count = min(128, int(words[0]) - len(strings))
        frame = data[start:end]
        content = iter(zstd.ZstdDecompressor().decompress(frame) if frame else bytes(count))
        sizes = []
        for _ in range(count):
            digits = [next(content)]
            while digits[-1] >= 128:
                digits.append(next(content))
            sizes.append(sum(digit % 128 << 7 * place for place, digit in enumerate(digits)))
        strings += [bytes(next(content) for _ in range(size)) for size in sizes]
    return strings


def name_hash(name):
    state = 0
    for byte in name:
        state = (state + byte + 1) * 0x9E3779B97F4A7C15 % 2**64
        state ^= state >> 32
    return state * 0x9E3779B97F4A7C15 % 2**64 >> 32
