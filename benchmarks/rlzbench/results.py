"""The JSON file of results: section -> collection -> tool or case -> figures.

A run replaces only the entries that it measures, so parts can be run one at a time. An entry that
could not be measured holds just a `status` that says why. Times are seconds and sizes bytes.
"""

import json
from pathlib import Path
from typing import Any

Entry = dict[str, Any]

OURS = "rlzidx"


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
        partial.write_text(json.dumps(self._sections, indent=1) + "\n")
        partial.replace(self.path)

    def forget(self, collection: str) -> None:
        for section in self._sections.values():
            section.pop(collection, None)
