"""Size against locate time, and size and build time against the number of genomes."""

from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from ..parts.build import GROWTH_PEERS
from ..parts.exact import workload
from ..results import OURS, Results
from .markdown import MB, US
from .tables import growth_collections, pattern_lengths

# Colours from Okabe and Ito's palette, which stay distinct for colour-blind readers.
STYLES = {
    OURS: ("#D55E00", "o"),
    "r-index": ("#0072B2", "s"),
    "move-r": ("#009E73", "^"),
    "move-r-rlzsa": ("#56B4E9", "v"),
    "move-r-bigbwt": ("#000000", "<"),
    "stpd": ("#E69F00", "P"),
    "sdsl-fm": ("#CC79A7", "D"),
    "agc": ("#777777", "x"),
}
PANELS_PER_ROW = 4


def draw(results: Results) -> list[Path]:
    paths = []
    for name, figure in (("size-time", _size_against_time(results)), ("growth", _growth(results))):
        if figure is not None:
            paths.append(results.path.with_name(f"{name}.png"))
            figure.savefig(paths[-1], dpi=130)
    return paths


def _size_against_time(results: Results) -> Figure | None:
    names, lengths = list(results.section("exact")), pattern_lengths(results)
    # A panel with a peer in it says more than one without, so those alone are drawn if any are.
    names = [n for n in names if len(STYLES.keys() & results.section("exact", n)) > 1] or names
    if not lengths:
        return None
    length = 32 if 32 in lengths else lengths[0]
    columns = min(len(names), PANELS_PER_ROW)
    rows = -(-len(names) // columns)
    figure = Figure(figsize=(max(7, 2.4 * columns), 0.8 + 2.4 * rows), layout="constrained")
    for number, name in enumerate(names, 1):
        axes = figure.add_subplot(rows, columns, number)
        for tool in STYLES:
            seconds = results.get("exact", name, tool, workload("locate", length), "seconds")
            size = results.get("build", name, tool, "bytes")
            if seconds and size:
                _plot(axes, tool, [size * MB], [seconds * US])
        axes.set(title=name, xlabel="Size, MB")
    figure.supylabel(f"Locate, µs per {length}-base pattern", fontsize="medium")
    return _finish(figure)


def _growth(results: Results) -> Figure | None:
    names = growth_collections(results)
    if not names:
        return None
    figure = Figure(figsize=(8, 3.6), layout="constrained")
    panels = (("bytes", MB, "Size, MB"), ("cpu_seconds", 1, "Build, CPU seconds"))
    for (key, scale, label), axes in zip(panels, figure.subplots(1, 2), strict=True):
        for tool in (OURS, *GROWTH_PEERS):
            if built := [name for name in names if results.get("build", name, tool, key)]:
                genomes = [results.get("growth", name, "genomes") for name in built]
                values = [results.get("build", name, tool, key) * scale for name in built]
                _plot(axes, tool, genomes, values)
        axes.set(xlabel="Genomes", ylabel=label)
    return _finish(figure)


def _plot(axes: Axes, tool: str, x: list[float], y: list[float]) -> None:
    colour, marker = STYLES[tool]
    axes.loglog(x, y, color=colour, marker=marker, label=tool, linestyle="-" if x[1:] else "")


def _finish(figure: Figure) -> Figure:
    """Label the logarithmic axes with plain numbers, and add one legend for all panels."""
    for axes in figure.axes:
        axes.margins(0.12)
        axes.grid(alpha=0.25)
        for axis, set_limits in ((axes.xaxis, axes.set_xlim), (axes.yaxis, axes.set_ylim)):
            low, high = axis.get_view_interval()
            # On less than a decade, Matplotlib falls back on evenly spaced ticks, which collide.
            stretch = max(1, 10 * low / high) ** 0.5
            set_limits(low / stretch, high * stretch)
            axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 100 * low else (1,)))
            axis.set_major_formatter(StrMethodFormatter("{x:g}"))
            axis.set_minor_formatter(NullFormatter())
    lines = {str(line.get_label()): line for axes in figure.axes for line in axes.lines}
    figure.legend(lines.values(), lines, loc="outside lower center", ncols=6, frameon=False)
    return figure
