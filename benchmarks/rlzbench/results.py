"""The JSON file of results: section -> collection -> tool or case -> figures.

A run replaces only the entries that it measures, so parts can be run one at a time. An entry that
could not be measured holds just a `status` that says why. Times are seconds and sizes bytes.
The file names no path, so it can be published, and the report is made from it alone.
"""

import json
from pathlib import Path
from typing import Any

Entry = dict[str, Any]

OURS = "rlzidx"
LEVELS_ON_OWN_LINES = 3


class Results:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._sections: Entry = json.loads(path.read_text()) if path.exists() else {}

    def get(self, *keys: str) -> Any:
        """The value under `keys`, or None."""
        node: Any = self._sections
        for key in keys:
            node = (node or {}).get(key)
        return node

    def section(self, *keys: str) -> Entry:
        return self.get(*keys) or {}

    def put(self, *keys: str, entry: Entry) -> None:
        node = self._sections
        for key in keys[:-1]:
            node = node.setdefault(key, {})
        node[keys[-1]] = entry
        partial = self.path.with_suffix(".partial")
        partial.write_text(_written(self._sections) + "\n")
        partial.replace(self.path)

    def forget(self, collection: str) -> None:
        for section in self._sections.values():
            section.pop(collection, None)


def _written(node: Any, level: int = 0) -> str:
    """As small JSON that still diffs well: a line for each entry, and five digits for a figure."""
    if not isinstance(node, dict):
        return json.dumps(float(f"{node:.5g}") if isinstance(node, float) else node)
    gap = "\n" + " " * (level + 1) if level < LEVELS_ON_OWN_LINES else ""
    items = (f"{gap}{json.dumps(key)}:{_written(value, level + 1)}" for key, value in node.items())
    return "{" + ",".join(items) + "}"
