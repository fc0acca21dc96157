import contextlib
import errno
import fcntl
import os
import random
import signal
import stat
import struct
import subprocess
import sys
import tempfile
import threading
import warnings
from pathlib import Path
from unittest import mock

import numpy as np
import pytest
import xxhash

from rlzidx.errors import IndexFileError, RlzidxWarning
from rlzidx.runtime import system
from rlzidx.storage import index_file

SECTIONS = {
    "bytes": np.frombuffer(b"ACGTN", np.uint8),
    "empty": np.zeros(0, np.uint32),
    "signed": np.array([-1, 2**62], np.int64),
    "w" * 32: np.arange(8, dtype=np.uint64) << 40,
    "words": np.arange(17, dtype=np.uint32),
}
OTHER = {"other": np.arange(3, dtype=np.uint8)}


@pytest.fixture
def path(tmp_path):
    index_file.write(tmp_path / "x.rlz", SECTIONS)
    return tmp_path / "x.rlz"


def resealed(content):
    """`content` with the sums of its table and header made right again."""
    content = bytearray(content)
    (count,) = struct.unpack_from("<I", content, 12)
    struct.pack_into("<Q", content, 24, xxhash.xxh3_64_intdigest(content[64 : 64 + 64 * count]))
    struct.pack_into("<Q", content, 56, xxhash.xxh3_64_intdigest(content[:56]))
    return bytes(content)


def overwrite(path, content):
    # Some file systems wait for the disk when a file is truncated and written again.
    path.unlink()
    path.write_bytes(content)


def refusal(path, content, check_sums=True):
    overwrite(path, content)
    with pytest.raises(IndexFileError) as caught:
        index_file.read(path, check_sums)
    message = str(caught.value)
    assert message.startswith(f"{path}: ") and "\n" not in message
    return message.removeprefix(f"{path}: ")


def assert_untouched(path):
    assert index_file.read(path).digest == index_file.digest_of(SECTIONS)
    assert os.listdir(path.parent) == [path.name]


def test_arrays_come_back_as_aligned_read_only_views(path, monkeypatch):
    monkeypatch.chdir(path.parent)
    file = index_file.read("x.rlz")
    assert (file.path, file.version) == (str(path), index_file.FORMAT_VERSION)
    assert file.digest == index_file.digest_of(SECTIONS) != index_file.digest_of(OTHER)
    assert path.stat().st_size == index_file.file_size(SECTIONS)
    assert file.sections.keys() == SECTIONS.keys()
    for name, array in file.sections.items():
        assert array.dtype == SECTIONS[name].dtype
        assert array.tolist() == SECTIONS[name].tolist()
        assert not array.flags.writeable and not array.flags.owndata
        assert array.ctypes.data % 64 == 0 or array.size == 0


def test_bytes_are_as_documented(tmp_path):
    digest = index_file.write(tmp_path / "x", {"a.b": np.array([1, 258], np.uint32)})
    data = b"\1\0\0\0\2\1\0\0".ljust(64, b"\0")
    entry = b"a.b".ljust(32, b"\0") + b"uint32\0\0"
    entry += struct.pack("<QQQ", 128, 2, xxhash.xxh3_64_intdigest(data))
    header = b"\x89RLZIDX\n" + struct.pack("<IIQQ", 3, 1, 192, xxhash.xxh3_64_intdigest(entry))
    header += bytes(24)
    assert digest == xxhash.xxh3_64_intdigest(header)
    assert (tmp_path / "x").read_bytes() == header + struct.pack("<Q", digest) + entry + data


def test_bytes_depend_only_on_the_values(path, tmp_path):
    same = {
        name: np.repeat(array, 2).astype(array.dtype.newbyteorder(">"))[::2]
        for name, array in reversed(SECTIONS.items())
    }
    index_file.write(tmp_path / "y", same)
    assert (tmp_path / "y").read_bytes() == path.read_bytes()


@pytest.mark.parametrize(
    ("name", "array"),
    [
        ("", np.zeros(1, np.uint8)),
        ("x" * 33, np.zeros(1, np.uint8)),
        ("é", np.zeros(1, np.uint8)),
        ("float", np.zeros(1)),
        ("square", np.zeros((2, 2), np.uint8)),
    ],
)
def test_unstorable_section(path, name, array):
    with pytest.raises(ValueError, match="cannot store"):
        index_file.write(path, {name: array})
    assert_untouched(path)


def test_each_refusal_has_its_reason(path, tmp_path):
    content = path.read_bytes()
    os.mkfifo(tmp_path / "fifo")
    for name, reason in ("absent", "no such"), (".", "is a folder"), ("fifo", "is a pipe"):
        with pytest.raises(IndexFileError, match=reason):
            index_file.read(tmp_path / name)
    assert "empty" in refusal(path, b"")
    assert refusal(path, b"\x1f\x8b" + bytes(200)) == "not an rlzidx index"
    assert "looks like FASTA" in refusal(path, b">a\nACGT\n")
    assert "too new: it has format 4" in refusal(path, resealed(content[:8] + b"\4" + content[9:]))
    assert "damaged" in refusal(path, content + b"\0")


def test_every_truncation_is_refused(path):
    content = path.read_bytes()
    for size in range(1, len(content)):
        assert "truncated" in refusal(path, content[:size], check_sums=False)


def test_every_byte_is_under_a_checksum(path):
    content = path.read_bytes()
    table_end = 64 + 64 * len(SECTIONS)
    for place in range(len(content)):
        flipped = bytearray(content)
        flipped[place] ^= 1 << place % 8
        reason = refusal(path, flipped, check_sums=place >= table_end)
        assert ("not an rlzidx index" if place < 8 else "damaged") in reason


def test_section_sums_can_be_skipped(path):
    path.write_bytes(path.read_bytes().replace(b"ACGTN", b"ACGTA"))
    assert index_file.read(path, check_sums=False).sections["bytes"].tobytes() == b"ACGTA"


def test_nonsense_under_right_sums_stays_within_the_file(path):
    rng = random.Random(1)
    content = path.read_bytes()
    refused = 0
    for _ in range(1500):
        changed = bytearray(content)
        value = rng.choice([0, 1, 64, len(content), 2**31, 2**61, 2**64 - 1, rng.getrandbits(64)])
        struct.pack_into("<Q", changed, rng.randrange(8, 64 * len(SECTIONS) + 60, 4), value)
        overwrite(path, resealed(changed))
        try:
            sections = index_file.read(path, check_sums=False).sections
        except IndexFileError:
            refused += 1
        else:
            assert index_file.file_size(sections) == len(content)
    assert refused > 500


def test_only_an_index_or_an_empty_file_is_replaced(path):
    for content in b"", path.read_bytes()[:70]:
        path.write_bytes(content)
        index_file.write(path, SECTIONS)
        assert_untouched(path)
    path.write_bytes(b">a\nACGT\n")
    for attempt in index_file.check_writable, lambda path: index_file.write(path, OTHER):
        with pytest.raises(IndexFileError, match="not an index"):
            attempt(path)
    assert path.read_bytes() == b">a\nACGT\n"


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("", "names a folder"),
        ("new/", "names a folder"),
        ("absent/x.rlz", "folder does not exist"),
        ("n" * 300, "too long"),
        ("fifo", "not an index"),
    ],
    ids=lambda text: text[:20],
)
def test_impossible_destination(tmp_path, name, reason):
    os.mkfifo(tmp_path / "fifo")
    for attempt in index_file.check_writable, lambda path: index_file.write(path, OTHER):
        with pytest.raises(IndexFileError, match=reason):
            attempt(f"{tmp_path}/{name}")
    assert os.listdir(tmp_path) == ["fifo"]


@contextlib.contextmanager
def as_a_plain_user():
    """Root may write anything, so it steps down for a while."""
    user = os.geteuid()
    os.seteuid(user or 65534)
    try:
        yield
    finally:
        os.seteuid(user)


@pytest.fixture
def shared_path():
    """An index in a folder that anybody can reach and write, unlike pytest's own."""
    with tempfile.TemporaryDirectory() as folder:
        os.chmod(folder, 0o777)
        index_file.write(Path(folder, "x.rlz"), SECTIONS)
        yield Path(folder, "x.rlz")


def test_write_protection_is_respected(shared_path):
    shared_path.chmod(0o444)
    with as_a_plain_user(), pytest.raises(IndexFileError, match="write-protected"):
        index_file.write(shared_path, OTHER)
    assert_untouched(shared_path)


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can act as two users")
def test_another_user_s_file(shared_path):
    os.chown(shared_path, 1234, 5678)
    shared_path.chmod(0o646)
    index_file.write(shared_path, SECTIONS)
    assert (shared_path.stat().st_uid, shared_path.stat().st_gid) == (1234, 5678)
    shared_path.parent.chmod(0o1777)
    with as_a_plain_user(), pytest.raises(IndexFileError, match="only its owner may replace"):
        index_file.check_writable(shared_path)
    shared_path.parent.chmod(0o777)
    with as_a_plain_user(), pytest.warns(RlzidxWarning, match="group and owner could not be kept"):
        index_file.write(shared_path, OTHER)


def test_an_access_list_is_kept_and_none_is_gained(path):
    entries = [(1, 6, -1), (2, 6, 1234), (4, 0, -1), (16, 6, -1), (32, 0, -1)]  # tag, bits, id
    allowed = struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *entry) for entry in entries)
    try:
        os.setxattr(path.parent, "system.posix_acl_default", allowed)
    except (AttributeError, OSError):
        pytest.skip("this file system has no access lists")
    index_file.write(path, OTHER)
    assert "system.posix_acl_access" not in os.listxattr(path)
    os.removexattr(path.parent, "system.posix_acl_default")
    os.setxattr(path, "system.posix_acl_access", allowed)
    index_file.write(path, SECTIONS)
    assert os.getxattr(path, "system.posix_acl_access") == allowed


def test_a_file_that_is_mounted_on_its_own_is_refused_beforehand(path, monkeypatch):
    mount = system.Mount("/elsewhere/x.rlz", os.path.realpath(path), "ext4", ["rw"])
    monkeypatch.setattr(system, "mounts", lambda: [mount])
    with pytest.raises(IndexFileError, match="mount its folder"):
        index_file.check_writable(path)


def test_a_locked_file_is_read_only_through_its_lock(path, monkeypatch):
    """As SMB demands."""
    plain_open = open

    def strict_open(file, *arguments, **options):
        if file == str(path):
            raise PermissionError(errno.EACCES, "Permission denied")
        return plain_open(file, *arguments, **options)

    with index_file.locked(path), monkeypatch.context() as patch:
        patch.setattr("builtins.open", strict_open)
        digest = index_file.write(path, OTHER, replaces=index_file.read(path).digest)
        assert index_file.read(path).digest == digest


def test_modes_and_links(path, tmp_path):
    path.chmod(0o604)
    (tmp_path / "link").symlink_to(path.name)
    before = os.umask(0o027)
    try:
        digest = index_file.write(tmp_path / "link", OTHER)
        index_file.write(tmp_path / "new", OTHER)
    finally:
        os.umask(before)
    assert (tmp_path / "link").is_symlink() and index_file.read(path).digest == digest
    assert stat.S_IMODE(path.stat().st_mode) == 0o604
    assert stat.S_IMODE((tmp_path / "new").stat().st_mode) == 0o640


def test_a_reader_outlives_replacement(path):
    words = index_file.read(path).sections["words"]
    index_file.write(path, OTHER)
    assert words.tolist() == list(range(17))


@pytest.mark.parametrize("step", ["fsync", "replace"])
@pytest.mark.parametrize(
    ("failure", "raised"),
    [(OSError(errno.ENOSPC, "No space"), IndexFileError), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_failed_save_leaves_the_old_index(path, monkeypatch, step, failure, raised):
    def fail(*arguments):
        raise failure

    monkeypatch.setattr(os, step, fail)
    with pytest.raises(raised):
        index_file.write(path, OTHER)
    assert_untouched(path)


def save_in_a_process(path, setup):
    script = (
        "import os, resource, signal, sys, numpy\n"
        f"from rlzidx.storage import index_file\n{setup}\n"
        "index_file.write(sys.argv[1], {'big': numpy.ones(100_000, 'uint8')})"
    )
    return subprocess.run([sys.executable, "-c", script, path], capture_output=True, text=True)


def test_running_out_of_room_midway(path):
    result = save_in_a_process(path, "resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000))")
    assert "cannot write the index: File too large" in result.stderr
    assert_untouched(path)


def test_kill_leaves_the_old_index_and_no_lock(path):
    result = save_in_a_process(path, "os.fsync = lambda _: os.kill(os.getpid(), signal.SIGKILL)")
    assert result.returncode == -signal.SIGKILL
    assert index_file.read(path).digest == index_file.digest_of(SECTIONS)
    assert index_file.write(path, OTHER) == index_file.read(path).digest


def test_replaces_notices_another_writer(path):
    loaded = index_file.read(path).digest
    digest = index_file.write(path, OTHER, replaces=loaded)
    assert index_file.write(path, OTHER, replaces=loaded) == digest
    with pytest.raises(IndexFileError, match="changed since it was loaded"):
        index_file.write(path, {**SECTIONS, **OTHER}, replaces=loaded)
    assert index_file.read(path).digest == digest


def test_the_lock_holds_across_replacements(path):
    def add_ten():
        for _ in range(5):
            with index_file.locked(path):
                for _ in range(2):
                    count = index_file.read(path).sections["count"]
                    index_file.write(path, {"count": count + 1})

    index_file.write(path, {"count": np.zeros(1, np.int64)})
    threads = [threading.Thread(target=add_ten) for _ in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert index_file.read(path).sections["count"].tolist() == [40]
    assert os.listdir(path.parent) == [path.name]


def test_macos_s_locks_syncs_and_access_lists_on_mocks(path, monkeypatch):
    """These have not been run on macOS itself."""
    sections, library = index_file.read(path).sections, mock.Mock()
    library.acl_get_file.return_value, library.acl_set_fd_np.return_value = 64, -1
    monkeypatch.setattr(errno, "ENOTSUP", 45)
    monkeypatch.setattr(fcntl, "flock", mock.Mock(side_effect=OSError(45, "not supported")))
    monkeypatch.setattr(fcntl, "F_FULLFSYNC", 51, raising=False)
    monkeypatch.setattr(fcntl, "fcntl", full_sync := mock.Mock())
    monkeypatch.setattr(os, "fsync", plain_sync := mock.Mock())
    monkeypatch.setattr(os, "uname", lambda: mock.Mock(sysname="Darwin"))
    monkeypatch.setattr("ctypes.CDLL", lambda name: library)
    with pytest.warns(RlzidxWarning, match="its access list could not be kept"):
        index_file.write(path, sections)
    assert [call.args[1] for call in full_sync.call_args_list] == [51, 51]
    assert not plain_sync.called and library.acl_free.call_count == 1

    library.acl_set_fd_np.return_value, full_sync.side_effect = 0, OSError(45, "not supported")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        index_file.write(path, sections)
    assert plain_sync.call_count == 2
