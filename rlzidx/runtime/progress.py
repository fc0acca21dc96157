"""Private: a progress bar on standard error, one stage at a time."""

import threading
from typing import Any

_TICK_SECONDS = 1.0


class Progress:
    """Does nothing unless `shown`. Any thread may advance it, and its clock ticks by itself."""

    def __init__(self, shown: bool) -> None:
        self._shown = shown
        self._bar: Any = None
        self._closed = threading.Event()

    def begin(self, stage: str, total: int | None = None, unit: str = "") -> None:
        self._open(stage, total, unit, None if total else "{desc}{postfix} [{elapsed}]")

    def begin_shares(self, stage: str) -> None:
        """A stage whose steps add up to 1."""
        self._open(stage, 1, "", "{l_bar}{bar}| [{elapsed}<{remaining}]")

    def _open(self, stage: str, total: int | None, unit: str, layout: str | None) -> None:
        self.close()
        if self._shown:
            import shutil

            from tqdm import tqdm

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
            self._closed = threading.Event()
            threading.Thread(target=_tick, args=(self._bar, self._closed), daemon=True).start()

    def begin_count(self, stage: str, unit: str) -> None:
        """A stage whose number of steps is not known."""
        self._open(stage, None, unit, "{desc}: {n:,}{unit} [{elapsed}]")

    def advance(self, steps: float) -> None:
        if (bar := self._bar) is not None:
            # Shares may add up to a hair over 1.
            bar.update(steps if bar.total is None else min(steps, bar.total - bar.n))

    def note(self, text: str) -> None:
        """Show this beside the bar, in place of the last note."""
        if (bar := self._bar) is not None:
            bar.set_postfix_str(text, refresh=False)
            bar.update(0)

    def close(self) -> None:
        if self._bar is not None:
            self._closed.set()
            self._bar.close()
            self._bar = None


def _tick(bar: Any, closed: threading.Event) -> None:
    while not closed.wait(_TICK_SECONDS):
        bar.refresh()
