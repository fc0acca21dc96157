from typing import final

from typing_extensions import Self

from rlzidx.phrases._store import Store
from rlzidx.runtime.arrays import Codes, Integers

ALIGNMENT_COLUMNS: int
WINDOW_COLUMNS: int
MASK_OF_LETTER: bytes

@final
class Screener:
    def __new__(
        cls,
        store: Store,
        codes: Codes,
        masks: Codes,
        min_identity: float,
        min_coverage: float,
        all_alleles: bool,
        keeps_pieces: bool,
    ) -> Self: ...
    def take_family(self, genes: Integers, seed_length: int, stride: int) -> None: ...
    def find_windows(self, scouts: bool) -> Integers: ...
    def align(self, windows: Integers) -> tuple[Integers, Integers]: ...
