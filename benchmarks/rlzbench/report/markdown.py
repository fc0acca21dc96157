"""Formatting of figures and tables."""

from collections.abc import Iterable, Sequence

from ..results import Entry

NOTHING = "-"
MB = 1e-6
MS = 1e3
US = 1e6


def figure(value: float | None, scale: float = 1) -> str:
    """Three significant digits, or a whole number where that is longer."""
    if value is None:
        return NOTHING
    value *= scale
    return f"{value:,.0f}" if value >= 99.95 else f"{value:#.3g}"


def spread(comparison: Entry | None) -> str:
    """A comparison's median ratio, and the range of its rounds if it has several."""
    if not comparison:
        return NOTHING
    middle, low, high = (figure(comparison[key]) for key in ("ratio", "low", "high"))
    return f"{middle} ({low}-{high})" if comparison["rounds"] > 1 else middle


def ratio(numerator: float | None, denominator: float | None) -> float | None:
    return numerator / denominator if numerator is not None and denominator else None


def table(
    title: str,
    note: str,
    header: Sequence[str],
    rows: Iterable[Sequence[str]],
    labels: int = 1,
    keep_empty: bool = False,
) -> list[str]:
    """A titled table whose first `labels` columns are text. Rows with no figure are left out."""
    kept = [row for row in rows if keep_empty or any(c.strip(f"{NOTHING} /") for c in row[labels:])]
    if not kept:
        return []
    rule = ["---"] * labels + ["--:"] * (len(header) - labels)
    lines = "\n".join(f"| {' | '.join(row)} |" for row in [header, rule, *kept])
    return [f"## {title}", *([note] if note else []), lines]
