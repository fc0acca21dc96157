from typing import final

from typing_extensions import Self

@final
class Projector:
    def __new__(cls, gene: bytes) -> Self: ...
    def project(
        self, window: bytes
    ) -> tuple[bytearray, list[tuple[int, bytes, bool]], int, int] | None: ...
