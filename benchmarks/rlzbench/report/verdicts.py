"""A target, and whether a measured figure meets it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from ..results import Entry, Results
from .markdown import NOTHING, figure, spread

AT_MOST, AT_LEAST = "≤", "≥"

# A number, a comparison made in rounds, or nothing if it was not measured.
Value = float | Entry | None
Measure = Callable[[str], Value]  # by collection


class Shown(NamedTuple):
    """The side of a comparison whose own figure follows the verdict."""

    side: str
    scale: float
    unit: str


@dataclass(frozen=True)
class Target:
    """`bound` holds for every collection, or is given for each one that has a target."""

    label: str
    sense: str
    bound: float | dict[str, float]
    measure: Measure
    shown: Shown | None = None

    def row(self, names: list[str]) -> list[str]:
        if isinstance(self.bound, dict):
            bounds = [self.bound.get(name) for name in names]
        else:
            bounds = [self.bound] * len(names)
        goals = [NOTHING if bound is None else f"{bound:.4g}" for bound in bounds]
        goal = " / ".join(goals if len(set(goals)) > 1 else goals[:1])
        cells = map(self._cell, names, bounds)
        return [self.label, f"{self.sense} {goal}" if any(bounds) else "none set", *cells]

    def _cell(self, name: str, bound: float | None) -> str:
        value = self.measure(name)
        text = verdict(value, self.sense, bound)
        if self.shown and isinstance(value, dict):
            text += f"; {figure(value[self.shown.side], self.shown.scale)} {self.shown.unit}"
        return text


def verdict(value: Value, sense: str, bound: float | None) -> str:
    text = spread(value) if isinstance(value, dict) else figure(value)
    if value is None or bound is None:
        return text
    number = value["ratio"] if isinstance(value, dict) else value
    met = number <= bound if sense == AT_MOST else number >= bound
    return f"{text} {'met' if met else '**missed**'}"


def stored(results: Results, section: str, *keys: str) -> Measure:
    return lambda name: results.get(section, name, *keys)
