"""CSV files as spreadsheets save them and show them. Every cell stays the text that it was."""

import csv
import io
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from unicodedata import normalize

_LEAST_COLUMNS = 3  # a row with fewer, above the header, is a title
_SAVE_AGAIN = "Use the file as it was downloaded, or save it as CSV UTF-8."


@dataclass
class Table:
    header: list[str]
    rows: dict[int, list[str]]  # by their numbers in a spreadsheet, and as wide as the header
    delimiter: str
    encoding: str


def read_table(path: Path) -> Table:
    try:
        text = path.read_bytes().decode("utf-8")
    except UnicodeError:
        raise ValueError(f"{path} is not a CSV file in UTF-8. {_SAVE_AGAIN}") from None
    text, encoding = text.lstrip("\ufeff"), "utf-8-sig" if text.startswith("\ufeff") else "utf-8"
    readings = {}
    for delimiter in ",;\t|":
        with suppress(csv.Error):
            readings[delimiter] = _from_the_header(text, delimiter)
    delimiter = max(readings, key=lambda each: _width(readings[each]), default=",")
    if not (rows := readings.get(delimiter)):
        try:
            _from_the_header(text, max(",;\t", key=text.partition("\n")[0].count))
        except csv.Error as error:
            raise ValueError(f"{path} has a quotation mark out of place ({error}).") from error
        raise ValueError(f"{path} has no header: no row has {_LEAST_COLUMNS} cells or more.")
    width = _width(rows)
    header = rows.pop(min(rows))[:width]  # as it is spelt, since Moodle compares it exactly
    for number, row in rows.items():
        if "".join(row[width:]).strip():
            raise ValueError(
                f"Row {number} of {path} has more cells than the header. {_SAVE_AGAIN}"
            )
        rows[number] = (row + [""] * width)[:width]
    return Table(header, rows, delimiter, encoding)


def number_in(text: str) -> float | None:
    """With a decimal point or comma. If it has both, the first parts the thousands."""
    text = re.sub(r"\s", "", text)
    if re.fullmatch(r"-?\d{1,3}([.,])\d{3}(?!\1)[.,]\d+", text):
        text = re.sub(r"[.,]", "", text, count=1)
    return float(text.replace(",", ".")) if re.fullmatch(r"-?\d*[.,]?\d+", text) else None


def no_formula(value: object) -> object:
    """A spreadsheet works out text that starts like a formula, unless an apostrophe comes first."""
    if not isinstance(value, str):
        return value
    start = normalize("NFKC", value).lstrip(" ")[:1]
    return f"'{value}" if start and start in "=+-@\t\r\n" else value


def _from_the_header(text: str, delimiter: str) -> dict[int, list[str]]:
    """The rows that hold anything, from the first that is wide enough."""
    csv.field_size_limit(max(csv.field_size_limit(), len(text)))  # a typed answer may be long
    rows: dict[int, list[str]] = {}
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, strict=True)
    for number, row in enumerate(reader, start=1):
        if sum(bool(cell.strip()) for cell in row) >= (1 if rows else _LEAST_COLUMNS):
            rows[number] = row
    return rows


def _width(rows: dict[int, list[str]]) -> int:
    header = next(iter(rows.values()), [])
    return max((at + 1 for at, name in enumerate(header) if name.strip()), default=0)
