"""Imports point down the floors, with no circle, and the command uses only public names.

Every import counts: those inside functions, those for type checking, and Cython's.
"""

import ast
import graphlib
import re
from pathlib import Path

import rlzidx

PACKAGE = Path(__file__).resolve().parents[1] / "rlzidx"
FLOORS = [
    ["__main__"],
    ["cli"],
    ["__init__"],
    ["structures", "build"],
    ["index"],
    ["engine"],
    ["results"],
    ["analyses"],
    ["search", "construction"],
    *[[name] for name in ("packed", "phrases", "reference", "succinct", "io", "storage")],
    ["runtime"],
    ["errors", "_version"],
]
FLOOR_OF = {name: number for number, names in enumerate(FLOORS) for name in names}


def module_of(path):
    parts = path.relative_to(PACKAGE.parent).with_suffix("").parts
    return ".".join(parts[:-1] if parts[-1] == "__init__" else parts)


SOURCES = [path for suffix in ("py", "pyx", "pxd") for path in PACKAGE.rglob(f"*.{suffix}")]
MODULES = set(map(module_of, SOURCES))


def imports_in(path):
    """Each as (module, name), with None for a whole module."""
    if path.suffix != ".py":
        lines = re.findall(r"^\s*(?:from|c?import) (rlzidx[\w.]*)", path.read_text(), re.M)
        return {(module, None) for module in lines}
    found = set()
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            found |= {(alias.name, None) for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, path
            for alias in node.names:
                whole = f"{node.module}.{alias.name}"
                is_module = whole in MODULES and alias.name not in rlzidx.__all__
                found.add((whole, None) if is_module else (node.module, alias.name))
    return {(module, name) for module, name in found if module.split(".")[0] == "rlzidx"}


IMPORTS = [(module_of(path), *imported) for path in SOURCES for imported in imports_in(path)]


def room_of(module):
    return [*module.split("."), "__init__"][1]


def test_imports_point_down():
    assert len(IMPORTS) > 500
    rooms = {(room_of(user), room_of(used), user) for user, used, _ in IMPORTS}
    assert {
        row for row in rooms if row[0] != row[1] and FLOOR_OF[row[0]] >= FLOOR_OF[row[1]]
    } == set()


def test_there_is_no_circle():
    order = graphlib.TopologicalSorter()
    for user, used, _ in IMPORTS:
        if user != used:
            order.add(user, used)
    order.prepare()


def test_the_command_uses_only_public_names():
    used = {(module, name) for user, module, name in IMPORTS if room_of(user) == "cli"}
    outside = {pair for pair in used if room_of(pair[0]) != "cli"}
    assert outside <= {("rlzidx", name) for name in (None, "__version__", *rlzidx.__all__)}
    for path in (PACKAGE / "cli").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Attribute):
                owner = getattr(node.value, "id", None)
                assert owner != "rlzidx" or node.attr in rlzidx.__all__, path
                assert owner == "os" or not re.match("_[a-z]", node.attr), path


def test_analyses_know_no_phrases_and_no_files():
    used = {module for user, module, _ in IMPORTS if room_of(user) == "analyses"}
    hidden = (
        "phrases",
        "reference",
        "packed",
        "search.pipeline",
        "search.circles",
        "storage.catalog",
    )
    assert [name for name in used if name.removeprefix("rlzidx.").startswith(hidden)] == []


def test_the_library_s_messages_name_no_flags():
    """But for the page's, which anyone may be sent."""
    for path in PACKAGE.rglob("*.py"):
        if room_of(module_of(path)) != "cli" and path.name != "page.py":
            tree = ast.parse(path.read_text())
            docstrings = {id(node.value) for node in ast.walk(tree) if isinstance(node, ast.Expr)}
            for node in ast.walk(tree):
                if isinstance(node, ast.Constant) and id(node) not in docstrings:
                    assert not re.search(r"(^| )--[a-z]{3}| -[a-zA-Z] ", str(node.value)), path
