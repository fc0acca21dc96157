"""Any file or pipe as plain text: no compression, byte-order mark or UTF-16, and LF line ends.

Each stage is a generator over large chunks of bytes, so the cost per line is nil.
"""

import codecs
import re
import sys
from collections.abc import Generator, Iterator
from contextlib import closing, nullcontext

from rlzidx.io.compression import decompress, peek
from rlzidx.io.problems import STANDARD_INPUT, describe, input_error, too_long

# Small enough that the several passes over a block all hit the cache.
BLOCK_SIZE = 1 << 17

LONGEST_TEXT_LINE = 1 << 20  # a header, a path, a region
LONGEST_PATTERN = 300_000_000  # and so any line that is held whole

ZIP_MAGIC = b"PK\x03\x04"
_SNIFF_LENGTH = 512
_TAR = "a tar archive, which is read only for genomes, and not under a name such as x.fa"
# Without a byte-order mark, wide text shows itself by the zero bytes of its ASCII characters.
_WIDE_ENCODING = re.compile(
    rb"(?P<utf_32_le>\xff\xfe\0\0)|(?P<utf_32_be>\0\0\xfe\xff)"
    rb"|(?P<utf_16_le>\xff\xfe|(?:[\t-\r -~]\0){2})|(?P<utf_16_be>\xfe\xff|(?:\0[\t-\r -~]){2})"
)
_FOREIGN_FORMATS = (
    (0, ZIP_MAGIC, "a zip archive or Office file; unpack it, or save it as text"),
    (0, b"\xd0\xcf\x11\xe0", "an old or encrypted Office file; save it as text"),
    (0, b"{\\rtf", "a rich text (RTF) file; save it as plain text"),
    (0, b"\x89RLZIDX\n", "an rlzidx index, which is read only where an index is, and by its path"),
    (0, b"%PDF-", "a PDF file, not text"),
    (0, b"BAM\x01", "a binary BAM file, not text"),
    (0, b"version https://git-lfs", "a Git LFS pointer; fetch the real file with 'git lfs pull'"),
    (257, b"ustar\0", _TAR),
    (257, b"ustar  \0", _TAR),
)


def read_lines(path: str) -> Generator[str, None, None]:
    """The decoded lines of a text file, without their line ends. "-" is standard input."""
    with closing(read_blocks(path, longest=LONGEST_TEXT_LINE)) as blocks:
        for block in blocks:
            yield from map(decode, block.splitlines())


def read_blocks(
    path: str, *, cut_sequence_lines: bool = False, longest: int | None = None
) -> Generator[bytes, None, None]:
    """The `text_blocks` of a file. "-" is standard input."""
    with closing(read_bytes(path)) as chunks:
        yield from text_blocks(path, chunks, cut_sequence_lines=cut_sequence_lines, longest=longest)


def read_bytes(path: str) -> Generator[bytes, None, None]:
    """A file in chunks, without its compression."""
    with closing(_read_chunks(path)) as chunks:
        yield from without_compression(path, chunks)


def without_compression(path: str, chunks: Iterator[bytes]) -> Iterator[bytes]:
    yield from decompress(path, chunks, BLOCK_SIZE)  # Nothing is read until it is asked for.


def text_blocks(
    path: str,
    chunks: Iterator[bytes],
    *,
    cut_sequence_lines: bool = False,
    longest: int | None = None,
) -> Iterator[bytes]:
    """The text in non-empty blocks of whole lines. The last line may lack its line end.

    With `cut_sequence_lines`, a block may also end between two letters of a long line that starts
    with a letter, so that an unwrapped chromosome is never held as one line. Any other
    line is refused as soon as it is longer than `longest`, or than a header or a pattern may be.
    """
    chunks = _unify_line_ends(_as_narrow_text(path, chunks))
    for block in _align_to_lines(path, chunks, cut_sequence_lines, longest):
        if not block.isascii():
            # Joining files with cat leaves their byte-order marks at the start of any line.
            block = block.removeprefix(codecs.BOM_UTF8).replace(b"\n" + codecs.BOM_UTF8, b"\n")
        if block:
            yield block


def decode(text: bytes) -> str:
    """UTF-8 where that is valid, else Latin-1, so that the result never holds a surrogate."""
    try:
        return text.decode()
    except UnicodeDecodeError:
        return text.decode("latin-1")


def _read_chunks(path: str) -> Generator[bytes, None, None]:
    if path == STANDARD_INPUT and sys.stdin is None:
        raise input_error(path, "it is closed")
    try:
        with (
            nullcontext(sys.stdin.buffer) if path == STANDARD_INPUT else open(path, "rb", 0)
        ) as file:
            while (chunk := file.read(BLOCK_SIZE)) != b"":
                if chunk is None:  # A non-blocking pipe with nothing in it yet has not ended.
                    import select

                    select.select([file], [], [])
                else:
                    yield chunk
    except (OSError, ValueError) as error:
        raise input_error(path, describe(error)) from error


def _as_narrow_text(path: str, chunks: Iterator[bytes]) -> Iterator[bytes]:
    """Turn UTF-16 and UTF-32 into UTF-8, and refuse what is not text."""
    opening, chunks = peek(chunks, _SNIFF_LENGTH)
    for start, magic, what in _FOREIGN_FORMATS:
        if opening.startswith(magic, start):
            raise input_error(path, f"this is {what}")
    if wide := _WIDE_ENCODING.match(opening):
        chunks = _transcode(path, chunks, str(wide.lastgroup))
    offset = 0
    for chunk in chunks:
        if (zero := chunk.find(0)) >= 0:
            cause = f"binary or damaged data, not text (a NUL at byte {offset + zero + 1:,})"
            raise input_error(path, cause)
        offset += len(chunk)
        yield chunk


def _transcode(path: str, chunks: Iterator[bytes], encoding: str) -> Iterator[bytes]:
    decoder = codecs.getincrementaldecoder(encoding)()
    offset = 0
    try:
        for chunk in chunks:
            offset += len(chunk)
            if text := decoder.decode(chunk):
                yield text.encode()
        decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        place = offset - len(error.object) + error.start + 1
        cause = f"binary data or damaged UTF-{encoding[4:6]} at byte {place:,} ({error.reason})"
        raise input_error(path, cause) from error


def _unify_line_ends(chunks: Iterator[bytes]) -> Iterator[bytes]:
    after_return = False
    for chunk in chunks:
        if after_return:
            chunk = chunk.removeprefix(b"\n")
        after_return = chunk.endswith(b"\r")
        if b"\r" in chunk:
            chunk = chunk.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        if chunk:
            yield chunk


def _align_to_lines(
    path: str, chunks: Iterator[bytes], cut_sequence_lines: bool, longest: int | None
) -> Iterator[bytes]:
    held: list[bytes] = []  # the start of an unfinished line; no piece is empty
    held_length = 0
    header_marks = b">@"  # until the first line has told the format
    for chunk in chunks:
        end = chunk.rfind(b"\n") + 1
        if held_length + len(chunk) > LONGEST_TEXT_LINE and held:
            is_header = _first_letter(held[0]) in header_marks
            what, limit = (
                ("a header", LONGEST_TEXT_LINE)
                if is_header
                else ("a line", longest or LONGEST_PATTERN)
            )
            if held_length + (chunk.find(b"\n") if end else len(chunk)) > limit:
                raise too_long(path, what, limit)
        if end and header_marks == b">@":
            # In FASTQ, a line of qualities may start with either mark.
            header_marks = b"" if _first_letter(held[0] if held else chunk) == ord("@") else b">"
        if (
            end == 0
            and cut_sequence_lines
            and held_length >= max(BLOCK_SIZE, _SNIFF_LENGTH)
            and (held[0][:1] + held[-1][-1:] + chunk[:1]).isalpha()
        ):
            yield b"".join(held)
            held, held_length = [], 0
        elif end:
            yield b"".join([*held, memoryview(chunk)[:end]])
            held, held_length, chunk = [], 0, chunk[end:]
        if chunk:
            held.append(chunk)
            held_length += len(chunk)
    if held:
        yield b"".join(held)


def _first_letter(text: bytes) -> int:
    """0 if there is none near the start."""
    return (text[:_SNIFF_LENGTH].removeprefix(codecs.BOM_UTF8).lstrip() or b"\0")[0]
