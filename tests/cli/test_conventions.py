"""What all commands share: help, exit statuses, output files, pipes and signals."""

import gzip
import os
import shlex
import signal
import subprocess
import sys
from importlib import import_module

import pytest

import rlzidx
from cli_support import build, fail, run, similar_records, start, succeed
from rlzidx.cli.arguments import Parser

COMMANDS = ["build", "append", "count", "locate", "pcr", "extract", "list", "info", "verify"]
WRITERS = [
    ["count", "-p", "ACGT"],
    ["locate", "-p", "ACGTAC"],
    ["pcr", "-F", "ACGTACGTAC", "-R", "GGATCCGGAT"],
    ["extract", "g0:1-9"],
    ["list"],
    ["info"],
]


@pytest.fixture(scope="module")
def index(tmp_path_factory):
    """Large enough that extracting it fills any pipe."""
    ((_, letters),) = similar_records(12, count=1, length=20_000)
    return build(tmp_path_factory.mktemp("cli"), all=[(f"g{n}", letters) for n in range(150)])


def test_version_and_overview():
    assert succeed("--version").text == f"rlzidx {rlzidx.__version__}\n"
    assert all(f"\n  {command} " in succeed("--help").text for command in COMMANDS)


@pytest.mark.parametrize("command", COMMANDS)
def test_help_ends_with_a_valid_example(command):
    words = shlex.split(succeed(command, "--help").text.splitlines()[-1])
    assert words[:2] == ["rlzidx", command]
    parser = Parser(command, None)
    import_module(f"rlzidx.cli.commands.{command}").add_arguments(parser)
    parser.parse_intermixed_args(words[2:])


@pytest.mark.parametrize(
    "line",
    [
        "",
        "search x",
        "--frobnicate",
        "build a.fa",
        "build -o x.rlz",
        "build -o - a.fa",
        "build -o x.rlz --samples genome a.fa",
        "build -o x.rlz --file-list - -",
        "append x.rlz",
        "count x.rlz",
        "count -p ACGT",
        "count x.rlz -p A -f p.fa",
        "count x.rlz -p A -t 0",
        "locate x.rlz -p A -m -1",
        "locate x.rlz -p A -m 99999999999999999999",
        "locate x.rlz -p A --limit many",
        "pcr x.rlz -F A -R C --bed --fasta",
        "extract x.rlz -n -1",
        "list x.rlz y.rlz",
    ],
)
def test_bad_usage(line):
    assert "--help" in fail(*line.split(), status=2)


def test_an_error_is_one_line_whatever_the_file_name(tmp_path):
    assert r"a\nb.rlz: no such index file" in fail("list", tmp_path / "a\nb.rlz")


@pytest.mark.parametrize("command", WRITERS, ids=lambda command: command[0])
def test_output_files(index, tmp_path, command):
    command = [command[0], index, *command[1:]]
    expected = succeed(*command).data
    (tmp_path / "out").write_text("old")
    assert succeed(*command, "-o", tmp_path / "out").data == b""
    succeed(*command, "-o", tmp_path / "out.gz")
    assert (tmp_path / "out").read_bytes() == expected
    assert gzip.decompress((tmp_path / "out.gz").read_bytes()) == expected
    (tmp_path / "link").symlink_to(index)
    assert "not overwritten" in fail(*command, "-o", tmp_path / "link")


def test_output_spares_inputs_and_other_indexes(index, tmp_path):
    file = tmp_path / "input"
    file.write_text("ACGTACGT\tACGTACGT\n")
    for command, flag in ("count", "-f"), ("locate", "-f"), ("extract", "-r"), ("pcr", "--primers"):
        assert "is an input" in fail(command, index, flag, file, "-o", f"{tmp_path}/./input")
    other = build(tmp_path, other=[("a", "ACGT")])
    assert "is an index" in fail("list", index, "-o", other)
    assert "folder does not exist" in fail("list", index, "-o", tmp_path / "no" / "out")
    assert "cannot write" in fail("list", index, "-o", tmp_path)


def test_a_failure_midway_leaves_the_output_file_as_it_was(index, tmp_path):
    (tmp_path / "out").write_text("old")
    fail("extract", index, "-r", "-", "-o", tmp_path / "out", stdin=b"g0\n" * 9 + b"absent\n")
    assert (tmp_path / "out").read_text() == "old"
    assert os.listdir(tmp_path) == ["out"]


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="no device that is always full")
def test_a_full_disk(index):
    with open("/dev/full", "wb") as full:
        process = start("list", index, stdout=full)
    _, messages = process.communicate()
    assert process.returncode == 1
    assert messages == b"rlzidx: error: standard output: cannot write: No space left on device\n"


def test_a_closed_pipe_ends_quietly(index):
    with start("locate", index, "-p", "A") as process:
        assert process.stdout.readline().startswith(b"query\t")
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_a_pipe_that_does_not_block_loses_nothing(index):
    reading, writing = os.pipe()
    os.set_blocking(writing, False)
    with start("extract", index, stdout=writing), open(reading, "rb") as pipe:
        os.close(writing)
        assert pipe.read() == succeed("extract", index).data


def start_interruptible(*args, **options):
    """A test run in the background or under nohup would otherwise pass on its own deafness."""

    def listen():
        for number in signal.SIGINT, signal.SIGTERM, signal.SIGHUP:
            signal.signal(number, signal.SIG_DFL)

    return start(*args, preexec_fn=listen, **options)


def test_ctrl_c_does_not_wait_for_a_stalled_reader(index):
    with start_interruptible("extract", index) as process:
        process.stdout.read(1)
        process.send_signal(signal.SIGINT)
        assert (process.wait(60), process.stderr.read()) == (130, b"")


@pytest.mark.parametrize("clearing_up", ["pass", "threading.Event().wait()"])
def test_ctrl_c_waits_for_neither_native_code_nor_a_stuck_exit(index, clearing_up):
    script = (
        "import hashlib, signal, sys, threading, rlzidx.cli\n"
        "rlzidx.cli.interrupts.GRACE_SECONDS = 1\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "def endless(*args, **options):\n"
        "    print(flush=True)\n"
        "    hashlib.pbkdf2_hmac('sha512', b'', b'', 2**31 - 1)\n"
        "rlzidx.Index.iter_count = endless\n"
        f"rlzidx.cli.main(); {clearing_up}"
    )
    command = [sys.executable, "-c", script, "count", index, "-p", "ACGT"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, cwd="/") as process:
        try:
            assert process.stdout.readline() == b"\n"
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == 130
        finally:
            process.kill()


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_an_interrupted_build_leaves_nothing(tmp_path, number):
    arguments = "build", "-o", tmp_path / "x.rlz", "-"
    with start_interruptible(*arguments, stdin=subprocess.PIPE) as process:
        # More than a pipe holds, so the build is under way once this returns.
        process.stdin.write(b">a\n" + b"ACGT\n" * 300_000)
        process.stdin.flush()
        process.send_signal(number)
        assert (process.wait(60), process.stderr.read()) == (128 + number, b"")
    assert os.listdir(tmp_path) == []


def test_a_signal_that_does_not_wake_the_main_thread_is_still_acted_on(tmp_path):
    """One that lands on another thread is as good as one that lands just before the read."""
    script = (
        "import signal, sys, threading, time; from rlzidx.cli import main\n"
        "def interrupt():\n"
        "    main_thread = threading.main_thread().ident\n"
        "    while sys._current_frames()[main_thread].f_code.co_name != '_read_chunks':\n"
        "        time.sleep(0.01)\n"
        "    time.sleep(0.2)\n"
        "    signal.pthread_kill(threading.get_ident(), signal.SIGTERM)\n"
        "threading.Thread(target=interrupt, daemon=True).start()\n"
        "status = main(); print('cleared up', flush=True); sys.exit(status)"
    )
    command = [sys.executable, "-c", script, "build", "-o", tmp_path / "x.rlz", "-"]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, cwd="/"
    ) as process:
        assert (process.wait(60), process.stdout.read()) == (143, b"cleared up\n")


@pytest.mark.parametrize(
    ("failure", "status", "messages"),
    [
        (KeyboardInterrupt(), 130, []),
        (MemoryError(), 1, ["rlzidx: error: out of memory"]),
        (OSError(5, "Input/output error", "x"), 1, ["rlzidx: error: x: Input/output error"]),
    ],
)
def test_failures_from_below(monkeypatch, failure, status, messages):
    def load(*args, **options):
        raise failure

    monkeypatch.setattr("rlzidx.index.open_engine", load)
    assert run("list", "x") == (status, b"", messages)


def test_a_query_imports_nothing_heavy(index):
    script = (
        "import sys; from rlzidx.cli import main\n"
        "for command in 'count', 'locate': assert not main([command, sys.argv[1], '-p', 'ACGTA'])\n"
        "print(*sys.modules, file=sys.stderr)"
    )
    result = subprocess.run(
        [sys.executable, "-c", script, index], capture_output=True, text=True, check=True, cwd="/"
    )
    heavy = {"Bio", "difflib", "distributed", "loky", "psutil", "pydivsufsort", "tqdm", "xopen"}
    assert heavy.isdisjoint(result.stderr.split())


def test_a_count_unpacks_no_names(index):
    script = (
        "import sys; from rlzidx.cli import main; from rlzidx.storage import zstd\n"
        "assert not main(['count', sys.argv[1], '-p', 'ACGTA'])\n"
        "print(zstd._zstd.cache_info().currsize, *sys.modules, file=sys.stderr)"
    )
    result = subprocess.run(
        [sys.executable, "-c", script, index], capture_output=True, text=True, check=True, cwd="/"
    )
    zstd_imports, *modules = result.stderr.split()
    assert zstd_imports == "0" and "rlzidx.storage.catalog.describing" not in modules


def test_a_repeated_option_is_not_dropped_in_silence(index):
    result = run("extract", index, "--sample", "g0", "--sample", "g1")
    assert (result.status, result.data) == (2, b"")
    assert "--sample is given twice" in result.messages[0]


@pytest.mark.parametrize(("suffix", "module"), [("xz", "lzma"), ("bz2", "bz2")])
def test_output_is_compressed_as_its_name_says(index, tmp_path, suffix, module):
    succeed("list", index, "-o", tmp_path / f"list.{suffix}")
    packed = (tmp_path / f"list.{suffix}").read_bytes()
    assert import_module(module).decompress(packed) == succeed("list", index).data


def test_likely_mistakes_in_a_search_are_pointed_out(tmp_path):
    index = build(tmp_path, protein=[("p", "MKWEFILPQAAGG")])
    assert "use -P" in run("count", index, "-p", "MKW").messages[0]
    assert run("count", index, "-P", "-p", "MKW").messages == []
    assert "use -f" in run("count", index, "-P", "-p", index).messages[0]
