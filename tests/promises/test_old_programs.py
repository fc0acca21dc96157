"""What was written against a release keeps working. Each release has a folder here."""

import json
import shlex
import subprocess
import sys
from pathlib import Path

import describe_surface
import pytest

RELEASES = sorted(Path(__file__).parent.glob("release*"))

pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def output_of(command, folder):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.splitlines()


def test_a_program_prints_the_same(release, tmp_path):
    pytest.importorskip("pandas")
    printed = output_of([sys.executable, release / "program.py"], tmp_path)
    assert printed == (release / "expected-program.txt").read_text().splitlines()


def test_a_script_prints_the_same(release, tmp_path):
    script = f'rlzidx() {{ {shlex.quote(sys.executable)} -m rlzidx "$@"; }}\n'
    script += (release / "script.sh").read_text()
    printed = output_of(["bash", "-euo", "pipefail", "-c", script], tmp_path)
    assert printed == (release / "expected-script.txt").read_text().splitlines()


def test_parameters_keep_their_places_and_defaults(release):
    now = describe_surface.signatures()
    for name, before in json.loads((release / "surface.json").read_text())["signatures"].items():
        positional = [parameter for parameter in before if "POSITIONAL" in parameter]
        assert now[name][: len(positional)] == positional, name
        assert set(before) <= set(now[name]), name
        added = set(now[name]) - set(before)
        assert [parameter for parameter in added if "inspect._empty" in parameter] == [], name


def test_every_flag_is_still_there(release):
    now = describe_surface.flags()
    for command, before in json.loads((release / "surface.json").read_text())["flags"].items():
        assert set(before) <= set(now[command]), command
