"""A plain reader of the sections that define a collection, written from docs/format.md alone."""

import struct
from bisect import bisect_right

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


def read_sequences(data):
    sections = read_sections(data)
    dictionary = read_dictionary(sections["dictionary.text"])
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

    for name, change in ("uracil", lambda piece: piece.replace("T", "U")), ("case", str.lower):
        marks = sections[f"letters.{name}"].ascending()
        for start, end in zip(marks[::2], marks[1::2], strict=True):
            text = text[:start] + change(text[start:end]) + text[end:]
    return text.split("\n")[:-1]
