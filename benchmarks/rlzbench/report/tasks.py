"""The tables of whole tasks: genes, edits, nearest genomes and shards."""

from ..results import Results
from .markdown import MB, figure, spread, table


def blocks(results: Results) -> list[str]:
    tasks = [
        [
            *(name, task, spread(own), figure(own["top"]), figure(own["bottom"])),
            *(figure(own.get("peak_bytes"), MB), figure(own.get("size"))),
        ]
        for name, entries in results.section("tasks").items()
        for task, own in entries.items()
    ]
    shards = [
        [
            *(name, count, figure(own["bytes"], MB)),
            *(
                cell
                for time in (own["build"]["wall_seconds"], own["screen"]["wall_seconds"])
                for cell in (figure(time["top"]), spread(time))
            ),
            *(figure(own[gene]["wall_seconds"]) for gene in ("one gene", "slowest gene")),
        ]
        for name, entries in results.section("shards").items()
        for count, own in entries.items()
    ]
    many = [
        [count, name, figure(cost["wall_seconds"]), figure(cost["peak_bytes"], MB)]
        for count, entry in results.section("many shards").items()
        for name, cost in entry.items()
    ]
    task_titles = "Ratio", "Top", "Bottom", "Our peak, MB", "Size / a build's"
    shard_titles = "MB", "Build, s", "Two workers' speed", "Screen, s", "Two workers' speed"
    gene_titles = "One gene, median s", "The slowest, s"
    note = "Whole commands on one thread, in seconds."
    return [
        *table("Tasks", note, ["Collection", "Task", *task_titles], tasks, 2),
        *table("Shards", note, ["Collection", "Shards", *shard_titles, *gene_titles], shards, 2),
        *table("Many shards", "Generated.", ["Shards", "Command", "s", "Peak, MB"], many, 2),
    ]
