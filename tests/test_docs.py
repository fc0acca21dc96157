"""The examples in the README, the docs and the docstrings, and the public surface itself."""

import doctest
import inspect
import os
import pathlib
import re
import shlex
import subprocess
import sys

import pytest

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
    """A page's shell blocks run in order in an empty folder, and then its Python blocks."""
    monkeypatch.chdir(tmp_path)
    script = f'rlzidx() {{ {shlex.quote(sys.executable)} -m rlzidx "$@"; }}\n{blocks(page, "sh")}'
    done = subprocess.run(["bash", "-euo", "pipefail", "-c", script], capture_output=True)
    assert done.returncode == 0, os.fsdecode(done.stderr)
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
    assert (failed, attempted > 0) == (0, True)


def test_the_public_surface_is_this_and_no_more():
    """Whatever is listed here must keep working in every later release."""
    assert rlzidx.__all__ == [
        *["Amplicon", "Amplicons", "Hit", "Hits", "Index", "RlzidxError", "RlzidxWarning"],
        *["SequenceInfo", "build", "build_from_records", "load"],
    ]
    assert structures.__all__ == ["BitVector", "FMIndex", "RLZParse", "WaveletTree", "suffix_array"]
    assert [name for name in dir(rlzidx.Index) if not name.startswith("_")] == [
        *["amplicons", "append", "close", "count", "count_by_sample", "count_many", "extract"],
        *["iter_locate", "locate", "locate_many", "records", "samples", "save", "sequences"],
        "stats",
    ]
