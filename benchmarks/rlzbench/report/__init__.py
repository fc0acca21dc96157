"""The Markdown report and the plots, made from the results file alone."""

from pathlib import Path

from ..results import Results
from . import comparisons, questions, standing, tables, targets, tasks


def write_report(results: Results) -> Path:
    path = results.path.with_name("report.md")
    blocks = ["# Benchmarks", *tables.blocks(results), *comparisons.blocks(results)]
    blocks += [*questions.blocks(results), *targets.blocks(results), *standing.blocks(results)]
    blocks += [*tasks.blocks(results), *tables.absent(results)]
    if results.get("exact") or results.get("growth"):
        from . import plots  # Here, since matplotlib takes longer to load than some parts to run.

        blocks += [f"![{plot.stem}]({plot.name})" for plot in plots.draw(results)]
    path.write_text("\n\n".join(blocks) + "\n", encoding="utf-8")
    return path
