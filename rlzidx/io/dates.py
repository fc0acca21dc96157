"""The years and months of a column of dates, as labs spell them. Days are read only to check."""

import datetime
import re
from collections.abc import Collection

from rlzidx.errors import excerpt

Month = tuple[int, int | None]  # with its year first

_MONTHS = "january february march april may june july august september october november december"
_TIME = re.compile(r"(?:T|,?\s+)\d{1,2}:\d\d.*$")
_TOKEN = re.compile(r"\d+|[^\W\d_]+|\?+")
_FILLERS = "st", "nd", "rd", "th", "of"
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*")
_YEARS = range(1800, 2200)
_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


class DateError(ValueError):
    def __init__(self, text: str, cause: str) -> None:
        super().__init__(f"{excerpt(text)} {cause}")
        self.text = text


def periods_of(
    wanted: Collection[str], column: Collection[str], unit: str
) -> dict[str, str | None]:
    """Each wanted date's "year" or "month", or None if it does not say.

    The order of day and month is the one that fits the whole column.
    """
    readings = {text: _readings(text) for text in column}
    orders = list(_ORDERS)
    for text, own in readings.items():
        if text in wanted and not own:
            is_serial = re.fullmatch(r"[2-5]\d{4}(\.\d+)?", text)
            hint = "; it looks like a spreadsheet's number for a day" if is_serial else ""
            raise DateError(text, f"is no date{hint}; write YYYY-MM-DD, YYYY-MM or YYYY")
        if own and not own.keys() & orders:
            fault = f"has the {_ORDERS[next(iter(own))]}, but an earlier date cannot"
            raise DateError(text, f"{fault}; write them as YYYY-MM-DD")
        orders = [order for order in orders if order in own or not own]
    periods = {}
    for text in wanted:
        first, *others = dict.fromkeys(_period(readings[text][order], unit) for order in orders)
        if others:
            fault = f"is ambiguous: it could be in {first} or in {others[0]}"
            raise DateError(text, f"{fault}, and no other date settles it; write YYYY-MM-DD")
        periods[text] = first
    return periods


def _period(date: Month, unit: str) -> str | None:
    year, month = date
    return str(year) if unit == "year" else None if month is None else f"{year}-{month:02}"


def _readings(text: str) -> dict[str, Month]:
    """By each order in which it is a date."""
    plain = _WEEKDAY.sub("", _TIME.sub("", text).casefold())
    plain = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", re.sub(r"^(\d{4})\.0$", r"\1", plain))
    tokens = [token for token in _TOKEN.findall(plain) if token not in _FILLERS]
    is_named = [token.isalpha() and not _is_unknown(token) for token in tokens]
    if not 0 < len(tokens) <= 3 or len(max(tokens, key=len)) > len("september"):
        return {}
    has_year = [len(token) == 4 and token.isdigit() for token in tokens]
    if len(tokens) < 3 and not any(has_year):
        return {}  # Jan-20 may be a month or a day.
    if has_year[0] or len(tokens) < 3:
        date = _date(*(tokens if has_year[0] else tokens[::-1]))
        return dict.fromkeys(_ORDERS, date) if date else {}
    if any(is_named):
        day, month = tokens[1::-1] if is_named[0] else tokens[:2]
        return dict.fromkeys(_ORDERS, date) if (date := _date(tokens[2], month, day)) else {}
    first, second, third = tokens
    dates = {"dmy": _date(third, second, first), "mdy": _date(third, first, second)}
    if "-" in plain and not has_year[2]:
        dates["ymd"] = _date(first, second, third)
    return {order: date for order, date in dates.items() if date}


def _is_unknown(token: str) -> bool:
    return not token.strip("x?0")


def _date(year: str, month: str = "?", day: str = "?") -> Month | None:
    names = [n for n, name in enumerate(_MONTHS.split(), 1) if name.startswith(month)]
    try:
        number = None if _is_unknown(month) else names[0] if names and month[2:] else int(month)
        now = datetime.date.today().year
        whole = now - (now - int(year)) % 100 if len(year) == 2 else int(year)
        datetime.date(whole, number or 1, 1 if _is_unknown(day) else int(day))
    except (ValueError, OverflowError):
        return None
    return (whole, number) if whole in _YEARS else None
