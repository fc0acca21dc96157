"""A section from a later release is kept while the sequences stay the same, and never outdated."""

import re
from pathlib import Path

import numpy as np
import pytest

import rlzidx
from cli_support import fail, succeed
from rlzidx.storage import index_file
from rlzidx.storage.section_names import unknown_sections

DATA = Path(__file__).parents[1] / "data"
EXTRA = {
    "dates.days": np.arange(3, dtype=np.uint32),
    "names.aliases": np.frombuffer(b"abc", np.uint8),
    "packed.more": np.zeros(0, np.uint64),
}
each_form = pytest.mark.parametrize("source", ["format1.rlz", "format2.rlz", "format2.rlza"])


@pytest.fixture
def extended(source, tmp_path, monkeypatch):
    file = index_file.read(DATA / source)
    with monkeypatch.context() as patch:
        patch.setattr(index_file, "FORMAT_VERSION", file.version)
        index_file.write(tmp_path / "extended", file.sections | EXTRA)
    return tmp_path / "extended"


def as_bytes(sections):
    return {name: (array.dtype, array.tobytes()) for name, array in sections.items()}


@each_form
@pytest.mark.parametrize("command", ["pack", "unpack", "upgrade"])
def test_another_form_of_the_same_sequences_keeps_them(source, extended, command, tmp_path):
    def converted(path):
        succeed(command, path, *([] if command == "upgrade" else ["-o", f"{path}.out"]))
        return index_file.read(path if command == "upgrade" else f"{path}.out").sections

    (tmp_path / "plain").write_bytes((DATA / source).read_bytes())
    assert as_bytes(converted(extended)) == as_bytes(converted(tmp_path / "plain") | EXTRA)


@each_form
@pytest.mark.filterwarnings("ignore::rlzidx.RlzidxWarning")
def test_an_append_is_refused_and_changes_nothing(extended):
    before, genome = extended.read_bytes(), DATA / "letter.fa.gz"
    assert "dates.days, names.aliases, packed.more" in fail("append", extended, genome)
    assert extended.read_bytes() == before
    with pytest.raises(rlzidx.RlzidxError, match="does not know"):
        rlzidx.load(extended).append(genome)


def test_every_section_of_a_release_or_of_the_specification_is_known():
    for path in DATA.glob("*.rlz*"):
        assert not unknown_sections(index_file.read(path).sections)
    specification = (DATA.parents[1] / "docs" / "format.md").read_text()
    names = re.findall(r"(?m)^\| `(\w+\.\w+)`", specification)
    assert len(names) > 35 and not unknown_sections(dict.fromkeys(names))
