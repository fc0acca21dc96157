"""A plain reader of the sections that define a collection, written from docs/format.md alone."""

import struct
from bisect import bisect_right
from itertools import accumulate

from rlzidx.storage.zstd import _zstd

COMPLEMENT = str.maketrans("ACGTRYKMBVDH", "TGCAYRMKVBHD")


class Section:
    def __init__(self, data):
        self.data = data

    def words(self, count):
        taken, self.data = self.data[: 8 * count], self.data[8 * count :]
        return int.from_bytes(taken, "little")

    def table(self):
        rows, columns = self.words(1), self.words(1)
        widths = [self.words(1) for _ in range(columns)]
        bits = self.words(rows * sum(widths) // 64 + 2)
        return [
            [bits >> row * sum(widths) + sum(widths[:place]) & 2**width - 1 for row in range(rows)]
            for place, width in enumerate(widths)
        ]

    def ones(self):
        length, _, _ = self.words(1), self.words(1), self.words(1)
        bits = self.words(8 * (length // 512 + 1))
        self.words(length // 512 + 1)
        self.table()
        self.table()
        return [place for place in range(length) if bits >> place & 1]

    def ascending(self):
        _, shift, (low,) = self.words(1), self.words(1), self.table()
        return [(one - index) << shift | low[index] for index, one in enumerate(self.ones())]

    def partition(self):
        return self.ones() if self.words(1) else self.ascending()

    def stream(self):
        count = self.words(1)
        content = iter(_zstd().ZstdDecompressor().decompress(self.data))
        numbers, unfinished, shift = [0] * count, range(count), 0
        while unfinished:
            plane = [(place, next(content)) for place in unfinished]
            for place, byte in plane:
                numbers[place] |= (byte & 127) << shift
            unfinished, shift = [place for place, byte in plane if byte > 127], shift + 7
        return numbers

    def keyed_fields(self):
        self.words(1)
        self.table()
        return self.table()[1:]


def read_sections(data):
    sections = {}
    for entry in range(struct.unpack_from("<I", data, 12)[0]):
        name, _, offset, _, _ = struct.unpack_from("<32s8sQQQ", data, 64 + 64 * entry)
        sections[name.rstrip(b"\0").decode()] = Section(data[offset:])
    return sections


def read_dictionary(section):
    length = section.words(1)
    bases = section.words(length // 32 + 3) >> 64
    letters = ["ACGT"[bases >> 2 * place & 3] for place in range(length)]
    for start, size, code in zip(section.ascending(), *section.table(), strict=True):
        letters[start : start + size] = chr(code) * size
    forward = "".join(letters)
    return forward.translate(COMPLEMENT)[::-1] + forward


def read_phrases_of_format_1(sections):
    lengths, sources, extra_runs = sections["phrases.forward"].keyed_fields()
    first_images = [phrase + extra for phrase, extra in enumerate(extra_runs)]
    edges, (run_starts, _) = sections["order.runs"].ascending(), sections["order.runs"].table()
    return lengths, sources, first_images, edges, run_starts


def read_phrases(sections):
    places, sources = sections["phrases.forward"].keyed_fields()
    (distinct,) = sections["phrases.forward"].table()
    lengths = [distinct[place] for place in places]
    edges, (run_starts,) = sections["order.runs"].partition(), sections["order.runs"].table()
    return lengths, sources, sections["order.phrases"].partition(), edges, run_starts


def spell_index(data, sections, dictionary):
    read = read_phrases_of_format_1 if data[8] == 1 else read_phrases
    lengths, sources, first_images, edges, run_starts = read(sections)

    text, row = "", 0
    for _ in range(edges[-1]):
        image = bisect_right(edges, row) - 1
        phrase = bisect_right(first_images, image) - 1
        text += (
            ["", "\n"][phrase] if phrase < 2 else dictionary[sources[phrase] :][: lengths[phrase]]
        )
        row = run_starts[image] + row - edges[image]
    return text


def signed(number):
    return -(number + 1) // 2 if number % 2 else number // 2


def spell_packed(sections, dictionary):
    names = "lengths", "choices", "shapes", "shifts", "starts", "follows", "spans", "literals"
    streams = {name: iter(sections[f"packed.{name}"].stream()) for name in names}

    def take(name):
        return next(streams[name])

    text, by_end, uses, resume = "", {}, [], None
    for start in accumulate(map(signed, sections["packed.firsts"].stream())):
        letters, left_diagonal, span = "", start, 0
        while start is not None:
            if is_followed := span > 0:
                junction, resume, span = uses[resume], resume + 1, span - 1
            else:
                end, choice = start + take("lengths"), take("choices")
                if choice == 0:
                    count, shape = divmod(take("shapes"), 5)
                    codes = [take("literals") for _ in range(count)]
                    literals = "".join("ACGT"[code] if code < 4 else chr(code) for code in codes)
                    after = end + count
                    if shape == 2:
                        after = left_diagonal + len(letters) + end - start + count
                    after += signed(take("shifts")) if shape in (1, 2) else 0
                    after = take("starts") if shape == 3 else None if shape == 4 else after
                    left_diagonal = start - len(letters) if shape in (2, 3) else left_diagonal
                    by_end.setdefault(end, []).append([end, literals, after])
                junction = by_end[end][choice - 1]
            letters += dictionary[start : junction[0]] + junction[1]
            start = junction[2]
            if not is_followed and start is not None and (follow := take("follows")):
                earlier = [place for place, use in enumerate(uses) if use is junction]
                resume = resume + follow - 1 if follow <= 3 else earlier[3 - follow] + 1
                span = take("spans") + 1
            uses.append(junction)
        text += letters + "\n"
    return text


def read_sequences(data):
    sections = read_sections(data)
    dictionary, is_packed = read_dictionary(sections["dictionary.text"]), "packed.sizes" in sections
    text = (
        spell_packed(sections, dictionary) if is_packed else spell_index(data, sections, dictionary)
    )
    for name, change in ("uracil", lambda piece: piece.replace("T", "U")), ("case", str.lower):
        if is_packed:
            marks = list(accumulate(sections[f"packed.{name}"].stream()))
        else:
            marks = sections[f"letters.{name}"].ascending()
        for start, end in zip(marks[::2], marks[1::2], strict=True):
            text = text[:start] + change(text[start:end]) + text[end:]
    return text.split("\n")[:-1]
