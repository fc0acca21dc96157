"""Compression, encodings, line ends and pipes."""

import bz2
import gzip
import io
import lzma
import os
import random
import sys
import threading
import types
import zlib

import pytest
from Bio import bgzf

from rlzidx.errors import InputError, RlzidxWarning
from rlzidx.io import streams
from rlzidx.io.streams import read_lines
from rlzidx.storage.zstd import with_checksum


def zstd(data):
    compressor = with_checksum()
    return compressor.compress(data) + compressor.flush()


def bgzip(data):
    buffer = io.BytesIO()
    buffer.close = lambda: None
    with bgzf.BgzfWriter(fileobj=buffer) as file:
        file.write(data)
    return buffer.getvalue()


COMPRESSORS = [gzip.compress, bgzip, bz2.compress, lzma.compress, zstd]
each_compressor = pytest.mark.parametrize(
    "compress", COMPRESSORS, ids=["gzip", "bgzf", "bzip2", "xz", "zstd"]
)
LINES = ["first", "", "caf\xe9 au lait", " last "]
TEXT = "\n".join(LINES).encode()


@pytest.fixture(params=[1, 7, streams.BLOCK_SIZE])
def lines_of(request, tmp_path, monkeypatch):
    monkeypatch.setattr(streams, "BLOCK_SIZE", request.param)

    def lines_of(data, name="input"):
        (tmp_path / name).write_bytes(data)
        return list(read_lines(str(tmp_path / name)))

    return lines_of


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "latin-1", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_encodings_and_line_ends(lines_of, encoding, end):
    assert lines_of((end.join(LINES) + end).encode(encoding)) == LINES
    assert lines_of(end.join(LINES * 40).encode(encoding)) == LINES * 40


def test_only_line_ends_split_lines(lines_of):
    assert lines_of("a\x0bb\x0cc\x85d\u2028e\n".encode()) == ["a\x0bb\x0cc\x85d\u2028e"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_byte_order_marks_of_joined_files(lines_of, encoding):
    assert lines_of("a\n".encode(encoding) + "b\n".encode(encoding)) == ["a", "b"]


@each_compressor
def test_compression_is_known_by_content(lines_of, compress):
    assert lines_of(compress(TEXT), "input.gz") == LINES
    assert lines_of(compress(TEXT[:8]) + compress(b"") + compress(TEXT[8:])) == LINES
    assert lines_of(gzip.compress(compress(TEXT))) == LINES
    assert lines_of(compress(b"")) == []


def test_text_that_only_looks_compressed(lines_of):
    assert lines_of(TEXT, "input.gz") == LINES
    assert lines_of(b"BZh9 is a name") == ["BZh9 is a name"]


def test_a_zstd_frame_with_a_long_window(lines_of):
    # As from `zstd --long=30`: no flags, a window of 2**30 bytes, and one raw block.
    frame = b"\x28\xb5\x2f\xfd\0\xa0" + (len(TEXT) << 3 | 1).to_bytes(3, "little") + TEXT
    assert lines_of(frame) == LINES
    with pytest.raises(InputError, match="damaged zstd data"):
        lines_of(frame + bytes(8))


def test_padding_and_skippable_frames(lines_of):
    assert lines_of(lzma.compress(TEXT[:8]) + bytes(8) + lzma.compress(TEXT[8:])) == LINES
    assert lines_of(b"\x50\x2a\x4d\x18\x04\0\0\0abcd" + zstd(TEXT)) == LINES


@each_compressor
def test_every_truncation_of_a_later_member_is_refused(tmp_path, compress):
    first, second = compress(b"a\n"), compress(TEXT)
    for cut in range(1, len(second)):
        (tmp_path / "cut").write_bytes(first + second[:cut])
        with pytest.raises(InputError, match=r"cut: (truncated|damaged) \w+ data after"):
            list(read_lines(str(tmp_path / "cut")))


@each_compressor
def test_damage_at_the_start_of_a_later_member_is_refused(lines_of, compress):
    with pytest.raises(InputError, match="damaged"):
        lines_of(compress(TEXT) + b"X" + compress(TEXT)[1:])


@each_compressor
def test_a_zeroed_member_is_refused(lines_of, compress):
    with pytest.raises(InputError, match="damaged"):
        lines_of(compress(TEXT) + bytes(len(compress(TEXT)) | 1) + compress(TEXT))


def test_xz_may_have_any_multiple_of_four_zeros_between_streams(lines_of):
    stream = lzma.compress(b"a\n")
    assert lines_of(stream + bytes(28) + stream) == ["a", "a"]
    with pytest.warns(RlzidxWarning, match="1,024 zeros between streams"):
        assert lines_of(stream + bytes(1024) + stream) == ["a", "a"]


@pytest.mark.parametrize("flags", range(0, 32, 2))
def test_a_gzip_member_may_be_cut_between_two_reads_anywhere(flags):
    plain = gzip.compress(b"ACGT\n")
    header = plain[:3] + bytes([flags]) + plain[4:10]
    for bit, field in (4, b"\6\0XY\2\0ab"), (8, b"name.fa\0"), (16, b"a comment\0"):
        header += field if flags & bit else b""
    header += zlib.crc32(header).to_bytes(4, "little")[:2] if flags & 2 else b""
    data = (header + plain[10:]) * 2
    for cut in range(1, len(data)):
        chunks = iter([data[:cut], data[cut : cut + 1], data[cut + 1 :]])
        assert b"".join(streams.without_compression("x", filter(None, chunks))) == b"ACGT\n" * 2


def test_a_zeroed_tail_is_refused_in_bgzf_and_pointed_out_elsewhere(lines_of):
    for kept in bgzip(TEXT)[:-28], bgzip(TEXT):
        with pytest.raises(InputError, match="100 zeros"):
            lines_of(kept + bytes(100))
    with pytest.warns(RlzidxWarning, match="ends with 100 zeros"):
        assert lines_of(gzip.compress(TEXT) + bytes(100)) == LINES


def test_bgzf_followed_by_plain_gzip(lines_of):
    assert lines_of(bgzip(b"a\n") + gzip.compress(b"b\n")) == ["a", "b"]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"text\n" + bytes(9), "NUL at byte 6"),
        (b"PK\x03\x04rest", "zip archive"),
        (gzip.compress(b"a.fa".ljust(257, b"\0") + b"ustar\0", mtime=0), "tar archive"),
        (b"version https://git-lfs.github.com/spec/v1\n", "git lfs pull"),
        ("abc".encode("utf-16")[:-1], "damaged UTF-16 at byte 7"),
        (b"\xff\xfea\0\0\xd8a\0", "damaged UTF-16 at byte 5"),
    ],
)
def test_what_is_not_text_is_refused(lines_of, data, cause):
    with pytest.raises(InputError, match=cause):
        lines_of(data)


@pytest.mark.parametrize("name", ["missing", "two\nlines", "nul\0", "."])
def test_unreadable_path_is_a_one_line_error(tmp_path, name):
    with pytest.raises(InputError, match=tmp_path.name) as caught:
        list(read_lines(f"{tmp_path}/{name}"))
    assert "\n" not in str(caught.value)


@pytest.mark.parametrize("compress", [bytes, *COMPRESSORS])
def test_standard_input_with_short_reads(monkeypatch, compress):
    data, rng = io.BytesIO(compress("\r\n".join(LINES).encode("utf-16"))), random.Random(1)
    trickle = types.SimpleNamespace(read=lambda size: data.read(rng.randint(1, 3)))
    monkeypatch.setattr(sys, "stdin", types.SimpleNamespace(buffer=trickle))
    assert list(read_lines("-")) == LINES


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_named_pipe(tmp_path):
    fifo = tmp_path / "fifo"
    os.mkfifo(fifo)
    writer = threading.Thread(target=fifo.write_bytes, args=[gzip.compress(TEXT)], daemon=True)
    writer.start()
    assert list(read_lines(str(fifo))) == LINES
    writer.join()


@pytest.mark.skipif(not os.path.isdir("/dev/fd"), reason="needs /dev/fd")
def test_process_substitution():
    reader, writer = os.pipe()
    os.write(writer, lzma.compress(TEXT))
    os.close(writer)
    assert list(read_lines(f"/dev/fd/{reader}")) == LINES
    os.close(reader)
