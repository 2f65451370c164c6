"""Moodle's grading worksheet and Canvas's gradebook export: where the students and marks are."""

import csv
import re
from dataclasses import dataclass
from pathlib import Path
from unicodedata import normalize

from psc.course.marking.spreadsheet import Table, no_formula, read_number, read_table

_PARTICIPANT = re.compile(r"[^\d@]*[^\d\s@]\s*(\d+)")  # "Participant 48151", in any language
_ASSIGNMENT = re.compile(r"(.*?)\s*\((\d+)\)")  # "Week 2 (5678)"


@dataclass
class Sheet:
    platform: str
    table: Table
    students: dict[int, list[str]]  # each one's row of the table, by the platform's number
    column: int  # of the marks
    maximum: str  # as it is written
    kept: list[int]  # the columns to upload

    def spell(self, mark: float) -> str:
        """With the sheet's own decimal sign."""
        text = f"{mark:.2f}"
        return text.replace(".", ",") if re.search(r",\d+$", self.maximum) else text

    def groups(self) -> set[str]:
        """The details that are nobody's name, and so may be a group's."""
        header, rows = list(map(letters, self.table.header)), self.students.values()
        people = header.index("fullname") if "fullname" in header else 1
        details = {letters(cell) for row in rows for cell in row[: self.column]}
        return details - {"", *(letters(row[people]) for row in rows)}

    def write(self, path: Path) -> None:
        """In UTF-8. Names, which neither platform reads back, are kept from acting as formulas."""
        rows = [[row[at] for at in self.kept] for row in self.table.rows.values()]
        for row in rows:
            for at in range(self.kept.index(self.column)):
                row[at] = no_formula(row[at]) if len(row[at]) > 1 else row[at]
        encoding = "utf-8-sig" if self.table.encoding == "utf-8-sig" else "utf-8"
        with path.open("w", encoding=encoding, newline="") as file:
            table = csv.writer(file, delimiter=self.delimiter)
            table.writerows([[self.table.header[at] for at in self.kept], *rows])

    @property
    def delimiter(self) -> str:
        """The sheet's own, if the platform takes it."""
        taken = ",;\t" if self.platform == "Moodle" else ",;"
        return self.table.delimiter if self.table.delimiter in taken else ","


def read_sheet(path: Path, assignment: str, column: str | None) -> Sheet:
    table = read_table(path)
    try:
        if {"student_id", "max_score"} <= set(table.header):
            raise ValueError("this is nbgrader's table. Give the sheet from Moodle or Canvas.")
        if {"id", "section"} <= set(map(letters, table.header)):
            return _canvas(table, assignment, column)
        return _moodle(table, column)
    except ValueError as error:
        raise ValueError(f"In {path}: {error}") from error


def letters(text: str) -> str:
    """What is left of a name however it is spaced, punctuated or capitalised."""
    return re.sub(r"[\W_]", "", normalize("NFKC", text).casefold())


def _moodle(table: Table, chosen: str | None) -> Sheet:
    """Its header is in the teacher's language, so the columns are also known by their order."""
    names = list(map(letters, table.header))
    key = names.index("identifier") if "identifier" in names else 0
    found = {at: _PARTICIPANT.fullmatch(row[key].strip()) for at, row in table.rows.items()}
    if not (numbers := {at: int(match[1]) for at, match in found.items() if match}):
        raise ValueError(
            "no row starts with a number such as 'Participant 48151', as in Moodle's grading "
            "worksheet, and there are no columns ID and Section, as in Canvas's gradebook export."
        )
    students = _by_number(table, numbers)
    if "identifier" in names and "grade" in names and "lastmodifiedgrade" not in names:
        raise ValueError("the column 'Last modified (grade)' has gone, and Moodle needs it.")
    cells = [[row[at] for row in students.values()] for at in range(len(names))]
    if chosen is not None or "grade" in names:
        fitting = _called(chosen or "grade", table.header)
    else:  # marks or blanks, and then the same number in every row
        fitting = [
            at
            for at in range(1, len(names) - 1)
            if all(read_number(cell) is not None or not cell.strip() for cell in cells[at])
            and _the_one_number(cells[at + 1])
        ]
    column = _the_one_column(fitting, chosen, table.header)
    after = names.index("maximumgrade") if "maximumgrade" in names else column + 1
    maxima = [] if after in (column, len(names)) else cells[after]
    if not _the_one_number(maxima):
        raise ValueError(
            f"{table.header[column]!r} has no maximum after it. That is a column with the same "
            f"number in every row, and here there is {sorted(set(maxima))!r:.80}. In Moodle, the "
            "assignment must be graded by points, and not by a scale."
        )
    return Sheet("Moodle", table, students, column, _plain(maxima[0]), [*range(len(names))])


def _canvas(table: Table, assignment: str, chosen: str | None) -> Sheet:
    """Only this assignment's column is kept. Canvas would set every mark in the file."""
    names = list(map(letters, table.header))
    key, section = names.index("id"), names.index("section")
    if names[:key] not in (["student"], ["lastname", "firstname"]):
        raise ValueError("Canvas needs its columns in their order, starting with Student and ID.")
    points = next((row for row in table.rows.values() if letters(row[0]) == "pointspossible"), None)
    if points is None:
        raise ValueError("the row 'Points Possible' has gone, and it holds the maximum.")
    numbers = {}
    for at, row in table.rows.items():
        if found := re.fullmatch(r"(\d+)(?:\.0{1,2})?", row[key].strip()):
            numbers[at] = int(found[1])
        elif row[key].strip():  # Canvas would read the digits that it starts with
            raise ValueError(
                f"row {at} has the ID {row[key]!r}, which is not a whole number. A spreadsheet may "
                "have rounded it: export the gradebook again."
            )
    parts = {at: _ASSIGNMENT.fullmatch(name) for at, name in enumerate(table.header)}
    titles = {at: part for at, part in parts.items() if part and "read" not in points[at]}
    wanted = letters(assignment if chosen is None else chosen)
    fitting = [at for at, title in titles.items() if wanted in map(letters, title.group(0, 1, 2))]
    if chosen is None and not fitting and len(titles) == 1:
        fitting = [at for at, title in titles.items() if not _numbers_differ(title[1], assignment)]
    column = _the_one_column(fitting, chosen, [table.header[at] for at in titles])
    if not _the_one_number([points[column]]):
        raise ValueError(f"{table.header[column]!r} is out of {points[column]!r} points.")
    kept = [*range(section + 1), column]
    return Sheet("Canvas", table, _by_number(table, numbers), column, _plain(points[column]), kept)


def _numbers_differ(*names: str) -> bool:
    """As in Week 2 and week3."""
    return len({tuple(map(int, re.findall(r"\d+", name))) for name in names} - {()}) > 1


def _by_number(table: Table, numbers: dict[int, int]) -> dict[int, list[str]]:
    first: dict[int, int] = {}
    for at, number in numbers.items():
        if first.setdefault(number, at) != at:
            raise ValueError(f"rows {first[number]} and {at} are both student {number}'s.")
    return {number: table.rows[at] for number, at in first.items()}


def _called(name: str, header: list[str]) -> list[int]:
    return [at for at, each in enumerate(header) if letters(each) == letters(name)]


def _the_one_column(fitting: list[int], chosen: str | None, offered: list[str]) -> int:
    if len(fitting) == 1:
        return fitting[0]
    cause = "it is not plain which column takes the marks"
    if chosen is not None:
        cause = (
            f"{'several columns are' if fitting else 'no column for marks is'} called {chosen!r}"
        )
    if not offered:
        raise ValueError("no column is an assignment's, with a name such as 'Week 2 (5678)'.")
    raise ValueError(f"{cause}. Give --column one of these: {', '.join(map(repr, offered))}.")


def _the_one_number(cells: list[str]) -> bool:
    """Whether they all hold the same positive number."""
    values = set(map(read_number, cells))
    return len(values) == 1 and (values.pop() or 0) > 0


def _plain(maximum: str) -> str:
    if re.fullmatch(r"[1-9][.,]\d{3}", maximum := maximum.strip()):
        raise ValueError(
            f"the maximum {maximum} may be in thousands or in decimals. Write it with no "
            "separator, or with two decimals."
        )
    return maximum
