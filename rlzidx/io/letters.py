"""Which characters of a sequence line are letters, and what happens to the others."""

import re
import string
from collections.abc import Callable

from rlzidx.errors import excerpt
from rlzidx.io.problems import input_error, warn
from rlzidx.io.streams import decode

COMMENT_MARKS = (";", "#", "!")
NUCLEOTIDES = "ACGTURYSWKMBDHVN"
# White space that str.strip and str.split do not know: the zero-width space and a stray BOM.
_INVISIBLE = re.compile("[\u200b\ufeff]")

_USUAL = (string.ascii_letters + "*-.?~").encode()
_CONTROL = re.compile(r"[\x00-\x1f\x7f]")
_UNUSUAL = re.compile(f"[^{re.escape(_USUAL.decode())}]")
_OTHER_FORMAT = re.compile(
    r"(?P<FASTQ>@)|(?P<HTML><[!/?A-Za-z])|(?P<GenBank>LOCUS\s.*\d)|(?P<EMBL>ID   .*;)"
)
# Below this length, the cost of calling NumPy outweighs its speed.
_VECTOR_LENGTH = 8192


def visible_text(line: bytes) -> str:
    """A line, decoded, without outer white space or invisible characters."""
    if line.isascii():
        return line.decode().strip()
    return _INVISIBLE.sub("", decode(line)).strip()


def is_clean(letters: bytes) -> bool:
    """Whether there is nothing but letters of the alphabet, gaps and stops."""
    if len(letters) >= _VECTOR_LENGTH:
        import numpy as np

        codes = np.frombuffer(letters, np.uint8)
        if codes.min() >= ord("A") and codes.max() <= ord("Z"):
            return True
        lower = codes | 0x20
        if lower.min() >= ord("a") and lower.max() <= ord("z"):
            return True
    elif letters.isalpha():
        return True
    return not letters.translate(None, _USUAL)


class LineCleaner:
    """Gets the letters out of the untidy lines of one file. Warns once about each oddity.

    For patterns, `read_oligo` gets each line first, and unusual letters are left to the search.
    """

    def __init__(self, path: str, read_oligo: Callable[[str], str] | None = None) -> None:
        self._path, self._read_oligo = path, read_oligo
        self._warned: set[str] = set() if read_oligo is None else {"unusual"}

    def letters(self, text: str, line: int) -> str:
        """The letters of a line that `visible_text` has trimmed."""
        if text.startswith(COMMENT_MARKS):
            self._check_comment(text, line)
            return ""
        if other := _OTHER_FORMAT.match(text):
            cause = f"{other.lastgroup} text where a sequence line should be: {excerpt(text)}"
            raise input_error(self._path, cause, line)
        self._refuse_glued_header(text, line)
        if text in ("", "//"):  # "//" closes a sequence pasted from GenBank.
            return ""

        if self._read_oligo is not None:
            text = self._read_oligo(text)
        letters = "".join([word for word in text.split() if not _is_number(word)])
        if not letters:
            self.warn_once("numbers", f"skipped a line of numbers only: {excerpt(text)}", line)
        elif not letters.isascii():
            foreign = next(letter for letter in letters if not letter.isascii())
            raise input_error(self._path, f"{foreign!r} is not a sequence letter", line)
        elif not is_clean(letters.encode()):
            if control := _CONTROL.search(letters):
                self.warn_once("control", f"dropped the control character {control[0]!r}", line)
                letters = _CONTROL.sub("", letters)
            if unusual := _UNUSUAL.search(letters):
                self.warn_once("unusual", f"kept {unusual[0]!r} as a sequence letter", line)
        return letters

    def warn_once(self, kind: str, cause: str, line: int) -> None:
        if kind not in self._warned:
            self._warned.add(kind)
            warn(self._path, f"{cause} (later cases in this file are not reported)", line)

    def _check_comment(self, text: str, line: int) -> None:
        if text[0] != ";":
            # Only ";" is FASTA's own mark, so this line might be sequence after all.
            self._refuse_glued_header(text, line)
            self.warn_once("comment", f"skipped {excerpt(text)} as a comment", line)
        elif re.search(r"[^\s=-]>\S", text):
            cause = f"skipped a comment that may have a header glued onto it: {excerpt(text)}"
            self.warn_once("glued comment", cause, line)

    def _refuse_glued_header(self, text: str, line: int) -> None:
        if (start := text.find(">")) >= 0:
            cause = (
                f"a header is glued onto a sequence line: {excerpt(text[start:])} needs a line "
                "break before it (were files joined without their final newlines?)"
            )
            raise input_error(self._path, cause, line)


def _is_number(word: str) -> bool:
    return word.isdigit() and word.isascii()
