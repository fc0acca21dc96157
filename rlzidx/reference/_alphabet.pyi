from rlzidx.runtime.arrays import Codes, Integers

CODE_OF_LETTER: bytes
LETTER_OF_CODE: bytes
COMPLEMENT_OF_CODE: bytes
COMPLEMENT_OF_LETTER: bytes

def fold(letters: bytes) -> tuple[Codes, Integers, Integers]: ...
def not_a_letter(byte: int, position: int) -> str: ...
