"""A table as an Excel workbook of one sheet, in which texts are typed and formatted as text.

A workbook is a zip of XML files. openpyxl makes an empty one, and the rows are streamed into its
sheet from here: openpyxl's own way makes an object of each cell, and takes minutes on a full sheet.
"""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from tempfile import SpooledTemporaryFile
from typing import IO, NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.writer.excel import ExcelWriter

from rlzidx.errors import RlzidxError, excerpt
from rlzidx.io.output import Write
from rlzidx.results.rows import Cells, MarkedRows
from rlzidx.storage.texts import Texts

MOST_ROWS, MOST_COLUMNS, LONGEST_TEXT = 1_048_576, 16_384, 32_767  # Excel's limits
MOST_BYTES = 2_000_000_000  # of XML. More would need ZIP64, which not every spreadsheet reads.
_SPOOL_BYTES = 1 << 22
_NO_TIME = datetime(1980, 1, 1)  # so that the same table gives the same bytes

_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;"}
# XML cannot hold most control characters, so a workbook spells them as in _x001B_.
_SPECIAL = re.compile("[&<>\x00-\x08\x0b-\x1f\ufffe\uffff]")
_WITHIN_LOOKALIKE = re.compile("(?<=_)(?=[xX][0-9A-Fa-f]{4})")


class _Template(NamedTuple):
    """An empty workbook."""

    files: dict[str, bytes]  # all but the sheet
    sheet_name: str
    before_rows: bytes
    after_rows: bytes
    text_style: int
    decimal_style: int


@contextmanager
def open_sheet(write: Write) -> Iterator["SheetRows"]:
    """Nothing is passed to `write` unless the workbook is complete."""
    template = _template()
    with SpooledTemporaryFile(_SPOOL_BYTES) as spool:
        with ZipFile(spool, "w") as archive:
            for name, content in template.files.items():
                archive.writestr(_entry(name), content)
            with archive.open(_entry(template.sheet_name), "w") as sheet:
                sheet.write(template.before_rows)
                yield SheetRows(sheet, template)
                sheet.write(template.after_rows)
        spool.seek(0)
        while block := spool.read(_SPOOL_BYTES):
            write(block)


class SheetRows(MarkedRows):
    marks = Texts(["<row>", "<c><v>", "</v></c>", "", "</row>"])

    def __init__(self, sheet: IO[bytes], template: _Template) -> None:
        super().__init__(self._write_xml)
        self._sheet, self._template = sheet, template
        self._row_count = self._byte_count = 0

    def text_cell(self, text: str) -> str:
        # Excel counts in UTF-16, where a character may take two places.
        if 2 * len(text) > LONGEST_TEXT and len(text.encode("utf-16-le")) > 2 * LONGEST_TEXT:
            raise _too_large(f"{LONGEST_TEXT:,} characters in a cell", excerpt(text))
        # A name that only looks like _x001B_ is cut into runs of text, which readers join.
        runs = [
            f'<t xml:space="preserve">{_SPECIAL.sub(_escape, run)}</t>'
            for run in _WITHIN_LOOKALIKE.split(text)
        ]
        content = runs[0] if len(runs) == 1 else "".join(f"<r>{run}</r>" for run in runs)
        return f'<c s="{self._template.text_style}" t="inlineStr"><is>{content}</is></c>'

    def number_cell(self, number: str) -> str:
        return f'<c s="{self._template.decimal_style if "." in number else 0}"><v>{number}</v></c>'

    def _write_cells(self, cells: Cells) -> None:
        self._row_count += len(cells[0][0])
        if self._row_count > MOST_ROWS:
            raise _too_large(f"{MOST_ROWS:,} rows")
        if sum(values.shape[1] for values, _ in cells) > MOST_COLUMNS:
            raise _too_large(f"{MOST_COLUMNS:,} columns")
        super()._write_cells(cells)

    def _write_xml(self, xml: bytes) -> None:
        self._byte_count += len(xml)
        if self._byte_count > MOST_BYTES:
            raise _too_large(f"{MOST_BYTES / 1e9:g} GB before compression")
        self._sheet.write(xml)


def _too_large(limit: str, culprit: str = "this table") -> RlzidxError:
    return RlzidxError(
        f"a workbook holds at most {limit}, and {culprit} has more; use `format='csv'`"
    )


def _escape(found: re.Match[str]) -> str:
    return _ENTITIES.get(found[0]) or f"_x{ord(found[0]):04X}_"


def _entry(name: str) -> ZipInfo:
    entry = ZipInfo(name, _NO_TIME.timetuple()[:6])
    entry.compress_type = ZIP_DEFLATED
    return entry


def _template() -> _Template:
    book = Workbook(write_only=True)
    book.properties.creator = "rlzidx"
    book.properties.created = book.properties.modified = _NO_TIME
    sheet = book.create_sheet("rlzidx")
    sheet.freeze_panes = "A2"
    # With the format "@", a cell stays text even after it is edited.
    text, decimal = WriteOnlyCell(sheet), WriteOnlyCell(sheet)
    text.number_format, decimal.number_format = "@", "0.00"
    styles = text.style_id, decimal.style_id  # Asking for them adds them to the workbook.
    ExcelWriter(book, ZipFile(saved := io.BytesIO(), "w")).save()
    with ZipFile(saved) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    name = sheet.path.lstrip("/")
    before, after = re.split(rb"<sheetData ?/>|<sheetData></sheetData>", files.pop(name))
    return _Template(files, name, before + b"<sheetData>", b"</sheetData>" + after, *styles)
