"""Canvas: its download of submissions, its gradebook's export, and what it takes back."""

import re
from typing import ClassVar

from psc.course.marking.platforms import base
from psc.course.marking.platforms.base import letters
from psc.course.marking.spreadsheet import Table

_TYPED = r"(?=(?:text|link)\.html$)"  # an answer typed into Canvas has no upload's number
_ATTACHED = rf"_(?:(?P<upload>\d+)_|{_TYPED})(?P<file>.+)"
_ASSIGNMENT = re.compile(r"(.*?)\s*\((\d+)\)")  # "Week 2 (5678)"
_RESERVED = re.compile("(Current|Final) (Score|Points|Grade)|Override (Score|Grade|Status)")


class Canvas(base.Platform):
    title, numbers_last, takes_extra_credit, delimiters = "Canvas", True, True, ",;"
    depth = 2  # a download's own name may well fit a form: maths_2030_1_week.zip
    forms: ClassVar = [
        # "anon_a1B2c_5678_work.ipynb", when marking is anonymous
        rf"(?:LATE_)?(?P<name>anon_[^\W_]+){_ATTACHED}",
        # "team_1_1234_5678_work.ipynb": a small number before two long ones is part of the name
        rf"(?P<name>[^/\d]+_\d\d?)_(?P<number>[1-9]\d\d+)(?=_[1-9]\d\d|_\D){_ATTACHED}",
        # "doejo_LATE_1234_5678_work.ipynb", for user 1234's upload 5678
        rf"(?P<name>[^/]*?)_(?:LATE_|late_)?(?P<number>\d+){_ATTACHED}",
    ]

    def __init__(self, table: Table, assignment: str, chosen: str | None) -> None:
        self.table, names = table, list(map(letters, table.header))
        self.key = names.index("id")
        if names[: self.key] not in (["student"], ["lastname", "firstname"]):
            raise ValueError("Canvas needs its columns in their order: Student, ID, and so on.")
        points = next((r for r in table.rows.values() if letters(r[0]) == "pointspossible"), None)
        if points is None:
            raise ValueError("the row 'Points Possible' has gone, and it holds the maximum.")
        self.students = base.by_number(table, _numbers(table, self.key))
        self.column = _column(table.header, points, assignment, chosen)
        if not base.is_one_number([maximum := points[self.column]]):
            raise ValueError(f"{table.header[self.column]!r} is out of {maximum!r} points.")
        self.maximum = maximum.strip()
        if re.fullmatch(r"[1-9][.,]\d{3}", self.maximum):
            raise ValueError(f"{maximum} may be in thousands or in decimals. Give it two decimals.")
        if word := _RESERVED.search(table.header[self.column]):
            raise ValueError(f"Canvas imports no column with {word[0]!r} in its title. Rename it.")
        self.kept = [*range(names.index("section") + 1), self.column]

    @staticmethod
    def prefix(name: str, number: int, facts: dict[str, str]) -> str | None:
        """Canvas takes the first two parts that are all digits for the user and the upload."""
        name = re.sub(r"^\d*$", "student", name.replace("_", ""))
        return f"{name}_{number}_{facts['upload']}_" if facts.get("upload") else None

    def owner_of(self, folder: str) -> tuple[str, int] | None:
        """Canvas calls user 1234, "Doe, Jo", doejo_1234."""
        owners = ((letters(self.names(number)[1]), number) for number in self.students)
        return next(((name, n) for name, n in owners if folder == f"{name}_{n}"), None)

    def names(self, number: int | None) -> list[str]:
        return [str(number), ", ".join(self.students[number][: self.key])] if number else []

    def advice(self, marks: dict[int, float]) -> str:
        return (
            "Import marks.csv in the gradebook, and give feedback.zip to Re-Upload Submissions. "
            "Canvas names a page after the student's own file: they should rename it to .html."
        )


def _numbers(table: Table, key: int) -> dict[int, int]:
    numbers = {}
    for at, row in table.rows.items():
        if found := re.fullmatch(r"(\d+)(?:\.0{1,2})?", row[key].strip()):
            numbers[at] = int(found[1])
        elif row[key].strip():  # Canvas would read the digits that it starts with
            raise ValueError(
                f"row {at} has the ID {row[key]!r}, which is not a whole number. A spreadsheet may "
                "have rounded it: export the gradebook again."
            )
    return numbers


def _column(header: list[str], points: list[str], assignment: str, chosen: str | None) -> int:
    parts = {at: _ASSIGNMENT.fullmatch(name.strip()) for at, name in enumerate(header)}
    titles = {at: part for at, part in parts.items() if part and "read" not in points[at]}
    if not titles:
        raise ValueError("no column is an assignment's, with a name such as 'Week 2 (5678)'.")
    wanted = letters(assignment if chosen is None else chosen)
    fitting = [at for at, title in titles.items() if wanted in map(letters, title.group(0, 1, 2))]
    if chosen is None and not fitting and len(titles) == 1:
        fitting = [at for at, title in titles.items() if not _numbers_differ(title[1], assignment)]
    return base.the_one_column(fitting, chosen, [header[at] for at in titles])


def _numbers_differ(*names: str) -> bool:
    """As in Week 2 and week3."""
    return len({tuple(map(int, re.findall(r"\d+", name))) for name in names} - {()}) > 1
