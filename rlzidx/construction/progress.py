"""A progress bar on standard error, one stage at a time."""

import shutil
from collections.abc import Iterable, Iterator
from typing import Any

from rlzidx.construction.drafts import DraftedRecord


class Progress:
    """Does nothing unless `shown`."""

    def __init__(self, shown: bool) -> None:
        self._shown = shown
        self._bar: Any = None
        self._letters = 0

    def begin(self, stage: str, total: int | None = None, unit: str = "") -> None:
        self.close()
        if self._shown:
            from tqdm import tqdm

            layout = None if total else "{desc}{postfix} [{elapsed}]"
            # A new pseudo-terminal has size 0 by 0, in which tqdm would draw nothing.
            columns, lines = shutil.get_terminal_size()
            self._bar = tqdm(
                desc=stage,
                total=total,
                unit=f" {unit}",
                leave=False,
                bar_format=layout,
                miniters=0,
                ncols=(columns or 80) - 1,
                nrows=lines or 24,
            )

    def advance(self, steps: float) -> None:
        if self._bar is not None:
            self._bar.update(steps)

    def counting(self, records: Iterable[DraftedRecord]) -> Iterator[DraftedRecord]:
        """Pass records through, showing the letters read, since one file may be all there is."""
        return iter(records) if self._bar is None else map(self._count, records)

    def _count(self, record: DraftedRecord) -> DraftedRecord:
        self._letters += record.length
        self._bar.set_postfix_str(f"{self._letters / 1e6:,.1f} Mbp", refresh=False)
        self._bar.update(0)
        return record

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
            self._bar = None
