"""The sheets of an .xlsx workbook, through openpyxl, as the text that their cells show."""

import csv
import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from rlzidx.errors import InputError
from rlzidx.io.problems import describe, input_error, too_long, warn

_LARGEST_WORKBOOK = 1 << 29  # bytes, packed or not
_FORMULA = re.compile(rb"<(\w+:)?f[ >]")


def sheets_as_text(path: str, chunks: Iterator[bytes]) -> dict[str, bytes]:
    """By title, each visible sheet that has anything in it: a line a row, with tabs."""
    file = io.BytesIO()
    for chunk in chunks:
        if file.tell() + file.write(chunk) > _LARGEST_WORKBOOK:
            raise too_long(path, "a workbook", _LARGEST_WORKBOOK)
    try:
        texts, hidden = _read(path, file)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # Bad XML ends in KeyError, ValueError, ParseError, ...
        raise input_error(path, f"a damaged workbook or zip archive ({describe(error)})") from error
    for title in hidden:
        warn(path, f"skipped the hidden sheet {title!r}")
    return texts


def _read(path: str, file: io.BytesIO) -> tuple[dict[str, bytes], list[str]]:
    import openpyxl

    with zipfile.ZipFile(file) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            cause = "this is a zip archive or Office file, but no .xlsx workbook; save it as text"
            raise input_error(path, cause)
        if sum(member.file_size for member in archive.infolist()) > _LARGEST_WORKBOOK:
            raise too_long(path, "a workbook", _LARGEST_WORKBOOK)
        sheets = (name for name in archive.namelist() if name.startswith("xl/worksheets/"))
        has_formulas = any(_FORMULA.search(archive.read(name)) for name in sheets)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # They are about styles.
        book = openpyxl.load_workbook(file, read_only=True, data_only=True)
        if has_formulas:
            _check_formulas(path, book, openpyxl.load_workbook(file, read_only=True))
        texts = {sheet.title: text for sheet in book.worksheets if (text := _text_of(sheet))}
    hidden = [title for title in texts if book[title].sheet_state != "visible"]
    return {title: text for title, text in texts.items() if title not in hidden}, hidden


def _rows(sheet: Any) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # Some programs state too small a range.
    yield from sheet.iter_rows()


def _check_formulas(path: str, values: Any, formulas: Any) -> None:
    """A script leaves out a formula's value, which would pass for an empty cell."""
    for sheet in values.worksheets:
        for rows in zip(_rows(sheet), _rows(formulas[sheet.title]), strict=True):
            for value, formula in zip(*rows, strict=True):
                if formula.data_type == "f" and value.value is None and value.data_type == "n":
                    cause = (
                        f"cell {formula.coordinate} of sheet {sheet.title!r} has a formula and no "
                        "value; open the workbook in a spreadsheet, and save it"
                    )
                    raise input_error(path, cause)


def _text_of(sheet: Any) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    for row in _rows(sheet):
        cells = [_shown(cell) for cell in row]
        writer.writerow(cells if any(cells) else [])
    return text.getvalue().encode().rstrip(b"\n")


def _shown(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime.datetime):
        return value.date().isoformat()
    if isinstance(value, int | float) and not isinstance(value, bool) and value == int(value):
        # A format such as 00000 is how a spreadsheet keeps leading zeros.
        digits = len(cell.number_format) if not cell.number_format.strip("0") else 0
        return str(int(value)).zfill(digits)
    return "" if value is None else re.sub(r"[\t\r\n]+", " ", str(value))
