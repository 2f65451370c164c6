"""What psc needs to know of a platform, and what the sheets of all platforms have in common."""

import csv
import re
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar
from unicodedata import normalize

from psc.course.marking.findings import Finding, Kind
from psc.course.marking.spreadsheet import Table, no_formula, number_in


@dataclass(frozen=True)
class Upload:
    """A file in a download, as the platform has named it."""

    platform: type["Platform"]
    name: str
    number: int | None  # the platform's, for whoever handed it in
    file: str  # its name as the student gave it
    upload: int  # where uploads are counted, the later has the higher
    download: str  # the folder of the download that it came in, which sorts by age
    prefix: str | None  # what the name of a file must start with, to go back with this one


class Platform(ABC):
    """The class says how a platform names its files. An instance is one of its sheets of marks."""

    title: ClassVar[str]  # students.json holds this
    forms: ClassVar[list[str]]  # of the end of a file's path in a download
    depth: ClassVar[int]  # how many folders come before that, at the least
    numbers_last: ClassVar[bool]  # whether a student has the same number in every assignment
    takes_extra_credit: ClassVar[bool]
    delimiters: ClassVar[str]  # those that it takes

    table: Table
    students: dict[int, list[str]]  # each one's row of the table, by the platform's number
    key: int  # the column of those numbers
    column: int  # of the marks
    maximum: str  # as it is written
    kept: list[int]  # the columns to upload

    @staticmethod
    @abstractmethod
    def prefix(name: str, number: int, facts: dict[str, str]) -> str | None:
        """Of a file that is to go back. `facts` holds what the form found, if there was one."""

    @abstractmethod
    def owner_of(self, folder: str) -> tuple[str, int] | None:
        """The name and number in a folder's name, if that is just what the platform calls it."""

    @abstractmethod
    def names(self, number: int | None) -> list[str]:
        """What the sheet calls this student, if they have a row."""

    @abstractmethod
    def advice(self, marks: dict[int, float]) -> str:
        """How to upload these."""

    def state(self, number: int) -> list[str]:
        """The student's cell, and whatever else shows that it has been changed."""
        return [
            self.students[number][at].strip() for at in self.kept[self.kept.index(self.column) :]
        ]

    def findings(self, number: int, collected: float, was_downloaded: bool) -> Iterator[Finding]:
        """What the row says against a mark, for work that was `collected` at this time."""
        if (cell := self.state(number)[0]) == "N/A":
            yield Finding(Kind.NO_CELL, "Its cell says 'N/A': assign the work, or post its marks.")
        elif cell not in ("", "-") and number_in(cell) is None:  # such as EX, for excused
            yield Finding(Kind.NO_CELL, f"Its cell says {cell!r}. To send the mark, empty it.")

    def has_handed_in(self, number: int) -> bool | None:
        """None if the sheet does not say."""
        return None

    def may_be_a_group(self, name: str, number: int) -> bool:
        """Whether this number from a download may be no student's."""
        return False

    def spell(self, mark: float) -> str:
        """With the sheet's own decimal sign."""
        text = f"{mark:.2f}"
        return text.replace(".", ",") if re.search(r",\d+$", self.maximum) else text

    def write(self, path: Path, marks: dict[int, float]) -> None:
        """Only the rows of these marks, and the columns that the platform needs, in UTF-8."""
        rows = [[self.table.header[at] for at in self.kept]]
        for number, row in self.students.items():
            if number in marks:
                mark = self.spell(marks[number])
                rows.append([mark if at == self.column else row[at] for at in self.kept])
        with path.open("w", encoding=self.table.encoding, newline="") as file:
            table = csv.writer(file, delimiter=self.delimiter)
            table.writerows([c if c == "-" else no_formula(c) for c in row] for row in rows)

    @property
    def delimiter(self) -> str:
        return self.table.delimiter if self.table.delimiter in self.delimiters else ","


def letters(text: str) -> str:
    """What is left of a name however it is spaced, punctuated or capitalised."""
    return re.sub(r"[\W_]", "", normalize("NFKC", text).casefold())


def by_number(table: Table, numbers: dict[int, int]) -> dict[int, list[str]]:
    first: dict[int, int] = {}
    for at, number in numbers.items():
        if first.setdefault(number, at) != at:
            raise ValueError(f"rows {first[number]} and {at} are both student {number}'s.")
    return {number: table.rows[at] for number, at in first.items()}


def the_one_column(fitting: list[int], chosen: str | None, offered: list[str]) -> int:
    if len(fitting) == 1:
        return fitting[0]
    cause = "it is not plain which column takes the marks"
    if chosen is not None:
        cause = (
            f"{'several columns are' if fitting else 'no column for marks is'} called {chosen!r}"
        )
    raise ValueError(f"{cause}. Give --column one of these: {', '.join(map(repr, offered))}.")


def is_one_number(cells: list[str]) -> bool:
    """Whether they all hold the same positive number."""
    values = set(map(number_in, cells))
    return len(values) == 1 and (values.pop() or 0) > 0
