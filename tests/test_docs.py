"""The examples in the README, the docs and the docstrings, and the public surface itself."""

import builtins
import doctest
import inspect
import os
import pathlib
import re
import shlex
import subprocess
import sys
import types
import typing
from collections import abc

import numpy as np
import pytest
from Bio.SeqRecord import SeqRecord
from numpy.typing import NDArray

import rlzidx
from rlzidx import structures

ROOT = pathlib.Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in (rlzidx, structures)
    for name in module.__all__
}


def blocks(page, language):
    return "\n".join(re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S))


def run_doctest(text, name):
    names = {"rlzidx": rlzidx, "pathlib": pathlib, **vars(structures)}
    test = doctest.DocTestParser().get_doctest(text, names, name, name, 0)
    return doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if blocks(page, "sh") or blocks(page, "pycon")],
    ids=lambda page: page.name,
)
def test_a_page_s_examples(page, tmp_path, monkeypatch):
    """A page's shell blocks run in order and print its text blocks. Then its Python blocks run."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    script = f'python() {{ {shlex.quote(sys.executable)} "$@"; }}\n'
    script += f'rlzidx() {{ python -m rlzidx "$@"; }}\n{blocks(page, "sh")}'
    done = subprocess.run(["bash", "-euo", "pipefail", "-c", script], capture_output=True)
    assert done.returncode == 0, os.fsdecode(done.stderr)
    printed = [line.split() for line in done.stdout.decode().splitlines()]
    shown = [line.split() for line in blocks(page, "text").splitlines() if line.strip(".")]
    assert [row for row in shown if row not in printed] == []
    assert run_doctest(blocks(page, "pycon"), page.name).failed == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name_has_a_docstring_with_an_example_that_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    thing = PUBLIC[name]
    members = [
        member
        for key, member in inspect.getmembers(thing)
        if not key.startswith("_") and (inspect.isfunction(member) or isinstance(member, property))
    ]
    assert all(member.__doc__ for member in members)
    failed, attempted = run_doctest("\n\n".join(map(inspect.getdoc, [thing, *members])), name)
    is_plain = inspect.isclass(thing) and issubclass(thing, Exception | tuple)
    assert failed == 0 and thing.__doc__ and (attempted > 0 or is_plain)


def public_functions():
    for name, thing in PUBLIC.items():
        if inspect.isfunction(thing):
            yield name, thing
        for key, member in inspect.getmembers(thing, inspect.isfunction):
            if not key.startswith("_"):
                yield f"{name}.{key}", member


@pytest.mark.parametrize(("name", "function"), list(public_functions()))
def test_a_docstring_names_each_parameter(name, function):
    words = set(re.findall(r"\w+", function.__doc__.partition(">>>")[0]))
    assert set(inspect.signature(function).parameters) - words <= {"self"}, name


def is_as_annotated(value, annotation):
    if annotation is typing.Any:
        return True
    kind, arguments = typing.get_origin(annotation) or annotation, typing.get_args(annotation)
    if kind == "SeqRecord":  # Python 3.10 leaves a quoted name in brackets unresolved.
        kind = SeqRecord
    if isinstance(value, np.ndarray):
        return annotation == NDArray[value.dtype.type]
    if kind in (list, abc.Sequence, abc.Iterator, rlzidx.Stream):
        return isinstance(value, kind) and all(is_as_annotated(x, arguments[0]) for x in value)
    if issubclass(kind, tuple):
        hints = typing.get_type_hints(kind).values()
        return type(value) is kind and all(map(is_as_annotated, value, hints))
    return type(value) is kind


def test_results_have_their_annotated_types():
    """A NumPy scalar in place of an int, or a narrower array, would pass any test of values."""
    text = "GGATCCGTTAGATTACAGTAGCTTCAGTT"
    index = rlzidx.build_from_records([("a", text), ("b", text)])
    hits, primers = index.locate("GATTACA"), (text[:9], "AACTGAAGC")
    calls = {
        index: {
            **dict.fromkeys(["count", "locate", "mems", "screen"], (text,)),
            **dict.fromkeys(["iter_count", "iter_locate", "iter_mems"], (text,)),
            **{"region": ("a:2-5",), "verify": ()},
            **dict.fromkeys(["count_many", "count_by_sample", "locate_many"], ([text],)),
            **{"amplicons": primers, "extract": ("a",), "records": (), "stats": ()},
        },
        hits: {"matched": ()},
        structures.BitVector([1, 0]): {"rank": (1,), "select": (0,), "__getitem__": (0,)},
        structures.WaveletTree([3]): {"rank": (3, 1), "select": (3, 0), "distinct": (0, 1, 0, 9)},
        structures.FMIndex(text): dict.fromkeys(["count", "locate", "matching_statistics"], ("A",)),
        structures.RLZParse(index): {"dictionary": (), "phrases": ("a",), "is_primary": (hits,)},
    }
    results = [index.mems(text), index.screen(text), hits, index.amplicons(*primers)]
    named = {"SeqRecord": SeqRecord} | {name: getattr(rlzidx, name) for name in rlzidx.__all__}
    for owner, methods in calls.items():
        for name, arguments in methods.items():
            method = getattr(owner, name)
            annotation = method.__annotations__["return"]
            stand_in = types.SimpleNamespace(__annotations__={"return": annotation})
            annotation = typing.get_type_hints(stand_in, {}, named)["return"]
            assert is_as_annotated(method(*arguments), annotation), name
    for table in [*results, *index.assay(*primers)]:
        assert is_as_annotated(table[0], getattr(rlzidx, type(table[0]).__name__)), table
    assert is_as_annotated(index.sequences, abc.Sequence[rlzidx.SequenceInfo])
    assert is_as_annotated(index.samples, list[str])


def test_the_public_surface_is_this_and_no_more():
    """Whatever is listed here must keep working in every later release."""
    assert rlzidx.__all__ == [
        *["Amplicon", "Amplicons", "AssayReport", "Call", "Calls", "ChangeCount", "Counts", "Grid"],
        *["Hit", "Hits", "Index", "IndexFileError", "InputError", "Loci", "Locus", "Match"],
        *["Matches", "MemoryLimitError", "Neighbour", "Oligo", "PatternReader", "PrimerSet"],
        *["QueryError", "RlzidxError", "RlzidxWarning", "SampleStatus", "SequenceInfo"],
        *["Sequences", "StatusCount", "Stream", "Table", "VariantCount", "build"],
        *["build_from_records", "load", "open_output", "read_assays", "read_patterns", "upgrade"],
    ]
    assert structures.__all__ == ["BitVector", "FMIndex", "RLZParse", "WaveletTree", "suffix_array"]
    assert [name for name in dir(rlzidx.Index) if not name.startswith("_")] == [
        *["amplicons", "append", "assay", "assays", "calls", "close", "count", "count_by_sample"],
        *["count_many", "extract", "iter_amplicons", "iter_count", "iter_locate", "iter_mems"],
        *["locate", "locate_many", "mems", "mlst", "nearest", "records", "region", "remove"],
        *["rename", "samples", "save", "screen", "select", "sequences", "stats", "variants"],
        *["verify", "write_fasta"],
    ]


def test_the_errors_that_docstrings_name_are_public():
    texts = " ".join(inspect.getdoc(function) for _, function in public_functions())
    named = set(re.findall(r"\w+Error\b", texts))
    assert len(named) > 5 and named - set(dir(builtins)) <= set(rlzidx.__all__)
