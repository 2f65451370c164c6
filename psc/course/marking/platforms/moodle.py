"""Moodle: its download of all submissions, its grading worksheet, and what it takes back.

The worksheet is in the teacher's language, so its columns are also known by their order:

    Identifier, Full name, [Email address and others], Status, [dates], [Group], [Marker], Grade,
    Maximum Grade, [workflow], Grade can be changed, Last modified (submission), [typed answers],
    Last modified (grade), [Feedback comments]
"""

import re
from collections.abc import Iterator
from statistics import mode
from typing import ClassVar

from psc.course.marking.findings import Finding, Kind
from psc.course.marking.platforms import base, dates
from psc.course.marking.platforms.base import letters
from psc.course.marking.spreadsheet import Table, number_in

# "Doe, Jo_48151_assignsubmission_file", or with no number, "Default group_assignsubmission_file"
FOLDER = r"(?P<name>[^/]+?)(?:_(?P<number>\d+))?_assignsubmission_[a-z]+"
_PARTICIPANT = re.compile(r"([^\d@]*[^\d\s@])\s*(\d+)")  # "Participant 48151", in any language
_DATE = re.compile(r"\d\D+\d+\D+\d")  # enough to tell one from "-", in any language
_NO = re.compile("n..?.?|ei|hayır|tidak|không|нет|ні|не|όχι|לא|لا|否|いいえ|아니[오요]")


class Moodle(base.Platform):
    title, depth, numbers_last, takes_extra_credit, delimiters = "Moodle", 1, False, False, ",;\t"
    forms: ClassVar = [rf"{FOLDER}(?P<joint>_/|[_/])[_/]*(?P<file>.+)"]  # a folder, or a prefix

    def __init__(self, table: Table, chosen: str | None) -> None:
        self.table, names = table, list(map(letters, table.header))
        self._at = {name: names.index(name) for name in names}
        self._is_english = {"identifier", "grade"} <= self._at.keys()
        self.key = key = self._at.get("identifier", 0)
        found = {at: _PARTICIPANT.fullmatch(row[key].strip()) for at, row in table.rows.items()}
        if not (numbers := {at: int(match[2]) for at, match in found.items() if match}):
            raise ValueError(
                "no row starts with a number such as 'Participant 48151', as in Moodle's grading "
                "worksheet, and there are no columns ID and Section, as in Canvas's export."
            )
        self.students = base.by_number(table, numbers)
        self._cells = [[row[at] for row in self.students.values()] for at in range(len(names))]
        self._find_the_marks(names, chosen)
        self._find_the_dates()
        self._find_the_statuses(names)
        self.kept = [key, self.column, self._graded]

    def _find_the_marks(self, names: list[str], chosen: str | None) -> None:
        header, cells = self.table.header, self._cells
        if chosen is not None or "grade" in names:
            fitting = [at for at, name in enumerate(names) if name == letters(chosen or "grade")]
        else:  # marks or blanks, and then the same number in every row
            fitting = [
                at
                for at in range(1, len(names) - 1)
                if all(number_in(cell) is not None or not cell.strip() for cell in cells[at])
                and base.is_one_number(cells[at + 1])
            ]
        self.column = base.the_one_column(fitting, chosen, header)
        after = self._at.get("maximumgrade", self.column + 1)
        maxima = [] if after in (self.column, len(names)) else cells[after]
        if not base.is_one_number(maxima):
            raise ValueError(
                f"{header[self.column]!r} has no maximum after it. That is a column with the same "
                f"number in every row, and here there is {sorted(set(maxima))!r:.80}. In Moodle, "
                "the assignment must be graded by points, and not by a scale."
            )
        self.maximum = maxima[0].strip()  # with no thousands separator: 5.000 is five

    def _find_the_dates(self) -> None:
        """Of the submission and of the mark, and the column before them that locks a mark."""
        submitted, graded, lock = map(
            self._at.get, ["lastmodifiedsubmission", "lastmodifiedgrade", "gradecanbechanged"]
        )
        if not self._is_english:
            found = [
                at
                for at, cells in enumerate(self._cells[self.column + 2 :], self.column + 2)
                if all(_DATE.search(cell) or cell.strip("' ") == "-" for cell in cells)
            ]
            # A typed answer or a comment may look like a date, but has no bracket in its heading.
            found = [at for at in found if re.search("[(（]", self.table.header[at])] or found
            graded = found.pop() if found else None
            submitted, lock = (found[0], found[0] - 1) if found else (None, None)
        if graded is None:
            raise ValueError("the column 'Last modified (grade)' has gone, and Moodle needs it.")
        self._submitted, self._graded, self._lock = submitted, graded, lock

    def _find_the_statuses(self, names: list[str]) -> None:
        """Without what follows, such as " - Graded". In another language the commonest is usual."""
        before = [at for at in range(1, self.column) if not _DATE.search("".join(self._cells[at]))]
        named = [at for at in before if re.match("e?sta[td]", names[at])]
        columns = named[:1] or ([] if self._is_english else before[2:][-1:])
        texts = {n: "".join(row[at] for at in columns) for n, row in self.students.items()}
        self._statuses = {n: re.split(r" \W ", text)[0].strip() for n, text in texts.items()}
        handed_in = [status for n, status in self._statuses.items() if self.has_handed_in(n)]
        self._usual = "Submitted for grading" if self._is_english else mode(handed_in or [""])

    @staticmethod
    def prefix(name: str, number: int, facts: dict[str, str]) -> str:
        """Moodle takes what follows the first underscore for the number."""
        name = re.sub(r"[_/\\]", " ", name).strip(". ~") or "student"
        return f"{name}_{number}_assignsubmission_file{facts.get('joint', '_/')}"

    def owner_of(self, folder: str) -> tuple[str, int] | None:
        found = re.fullmatch(f"{FOLDER}_?", folder)
        return (found["name"], int(found["number"])) if found and found["number"] else None

    def names(self, number: int | None) -> list[str]:
        """The identifier, and what follows it: the full name, unless marking is blind."""
        columns = [at for at in (self.key, self._at.get("fullname", 1)) if at != self.column]
        return [self.students[number][at].strip() for at in columns] if number else []

    def has_handed_in(self, number: int) -> bool | None:
        at = self._submitted
        return None if at is None else bool(_DATE.search(self.students[number][at]))

    def findings(self, number: int, collected: float, was_downloaded: bool) -> Iterator[Finding]:
        yield from super().findings(number, collected, was_downloaded)
        row, status = self.students[number], self._statuses[number]
        if self._lock is not None and _NO.fullmatch(row[self._lock].strip().lower()):
            yield Finding(Kind.NO_CELL, "Moodle has locked its mark, or it has been overridden.")
        if self.has_handed_in(number) is False or status in ("No submission", "Reopened"):
            if was_downloaded:
                yield Finding(Kind.SUPERSEDED, "Its submission has been removed or reopened.")
            return
        if self._submitted is not None:
            yield from dates.findings(row[self._submitted], collected)
        if status not in ("", self._usual):
            yield Finding(Kind.REMARK, f"Its status in Moodle is {status!r}.")

    def may_be_a_group(self, name: str, number: int) -> bool:
        """If the sheet may have the column Group, only the row's own name settles the doubt."""
        if self._is_english:
            has_room = "group" in self._at and any(self._cells[self._at["group"]])
        else:  # unless the email or the identifier is straight before Status
            has_room = self.column > 2 and "@" not in "".join(self._cells[self.column - 2])
        if not has_room or number not in self.students:
            return has_room
        identifier, *full_name = self.names(number)
        own = [identifier.removesuffix(str(number)), *full_name]  # "Participant", if it is blind
        return sorted(letters(name)) not in [sorted(letters(each)) for each in own]

    def advice(self, marks: dict[int, float]) -> str:
        separator = {",": "comma", ";": "semicolon", "\t": "tab"}[self.delimiter]
        advice = f"Upload marks.csv first (UTF-8, separator {separator}), and then feedback.zip."
        if dated := [n for n in marks if _DATE.search(self.students[n][self._graded])]:
            advice += (
                "\nTick the box that allows updating records that have been modified more "
                f"recently. Without it, Moodle may skip {len(dated)} of the marks, and not say so."
            )
        if 0 in marks.values():
            advice += "\nCheck that each 0 arrives: some versions of Moodle may skip it."
        if self._submitted is None:
            advice += "\nThe sheet has no dates of submission, so it cannot show newer work."
        if self._usual and not self._is_english:
            advice += f"\nThe status {self._usual!r} is taken to mean submitted, and no draft."
        return advice
