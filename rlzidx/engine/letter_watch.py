"""Point out characters in patterns that will not match as the user may think, once for each."""

from rlzidx.errors import give_warning
from rlzidx.io._tidy import first_with_other
from rlzidx.io.oligos import Notation
from rlzidx.io.pattern_batches import Batch
from rlzidx.storage.texts import decode

_AMBIGUOUS = "RYSWKMBDHVN"
_AMINO_ACIDS = "ACDEFGHIKLMNPQRSTVWY"
_NOT_LETTERS = bytes([*range(33), *range(127, 256)])  # The search itself refuses these.


class LetterWatch:
    def __init__(self, notation: Notation, searches_minus: bool) -> None:
        if notation.is_protein and searches_minus:
            give_warning(
                "this is protein, where only the forward strand makes sense; use `strand='+'`"
            )
        self._notation = notation
        self._usual = _NOT_LETTERS
        self._allow("U" + notation.symbols.translate(dict.fromkeys(map(ord, _AMBIGUOUS))))
        if notation.degenerate or notation.is_protein:
            self._allow(_AMBIGUOUS + _AMINO_ACIDS * notation.is_protein)

    def look_at(self, batch: Batch) -> None:
        while (number := first_with_other(batch.patterns, self._usual)) is not None:
            name = shortened(batch.names[number])
            found = (
                batch.patterns[number].translate(None, self._usual + b"ACGTacgt").decode().upper()
            )
            if foreign := "".join(dict.fromkeys(char for char in found if char not in _AMBIGUOUS)):
                shown = ", ".join(map(repr, foreign))
                give_warning(
                    f"pattern {name} holds {shown}, which the collection does "
                    f"not{self._advice(foreign)}"
                )
                self._allow(foreign)
            else:
                give_warning(
                    f"pattern {name} holds IUPAC letters, which match only themselves; use "
                    "`degenerate=True` to match the bases that they stand for"
                )
                self._allow(_AMBIGUOUS)

    def _allow(self, characters: str) -> None:
        self._usual += (characters + characters.lower()).encode()

    def _advice(self, foreign: str) -> str:
        if not self._notation.is_protein:
            if not self._notation.degenerate and set(foreign) <= set("I[]()/,"):
                return "; use `degenerate=True` for inosine and for choices in brackets"
            if set(foreign) & set("EFLPQ") and foreign.isalpha():
                return "; is it a protein or a name?"
        if set(foreign) & set("^$.{}*+?|[]\\"):
            return "; patterns are not regular expressions"
        return ""


def shortened(stored_name: bytes) -> str:
    name = decode(stored_name)
    return repr(name if len(name) <= 60 else f"{name[:57]}...")
