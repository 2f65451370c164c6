"""The table of grades, written so that a spreadsheet shows what the gradebook holds."""

import csv
from collections import defaultdict
from pathlib import Path
from typing import Any
from unicodedata import normalize

from nbgrader.plugins import CsvExportPlugin

from psc.course.marking.copies import HandedOut
from psc.course.marking.doubts import Doubt, command_to_mark_again, doubts_of, in_lines
from psc.course.marking.downloads import Downloads
from psc.course.marking.folders import folder_of, listing, privacy_warning
from psc.course.marking.spreadsheet import no_formula
from psc.course.publishing import replacing

_COLUMNS = [
    *("assignment", "duedate", "timestamp", "student_id", "last_name", "first_name", "email"),
    *("raw_score", "late_submission_penalty", "score", "max_score", "problems"),
]


class CsvWithProblems(CsvExportPlugin):
    """nbgrader's columns, and a last one that says why a mark may be wrong."""

    parent: Any  # nbgrader's ExportApp

    def export(self, gradebook: Any) -> None:
        course = self.parent.coursedir
        handed_in = listing(Path(course.root, course.submitted_directory))
        students = {student.id: student for student in gradebook.students}
        # The folders too: a student with no notebook in theirs never reaches the gradebook.
        folders = [path.name for path in handed_in if path.is_dir()]
        rows = []
        for assignment in gradebook.assignments:
            if _is_chosen(assignment.name, self.assignment):
                submissions = {each.student.id: each for each in assignment.submissions}
                with_work = set(submissions) | {
                    name
                    for name in folders
                    if folder_of(course, "submitted", name, assignment.name).is_dir()
                }
                given = HandedOut(course, assignment.name)
                if of_all := self._doubt_of_the_downloads(assignment.name):
                    self.log.warning("%s", of_all)
                for name in _one_spelling_each([*students, *folders], with_work):
                    if _is_chosen(name, self.student):
                        submission = submissions.get(name)
                        doubts = doubts_of(course, given, assignment, name, submission)
                        if name in with_work or len(doubts) > 1:  # else it says that none is in
                            self._warn(assignment.name, name, doubts)
                        lines = filter(None, [of_all, *in_lines(doubts)])
                        row = _row(assignment, name, students.get(name), submission)
                        rows.append([*row, " ".join(lines)[:30_000]])  # Excel shows little more
        self._write(Path(self.to or "grades.csv"), rows)
        for path in handed_in:
            if not path.is_dir():
                self.log.warning("%s is in no student's folder, and was not marked.", path)
        if warning := privacy_warning(Path(course.root), course.groupshared):
            self.log.warning("%s", warning)

    def _doubt_of_the_downloads(self, assignment: str) -> str | None:
        try:
            return Downloads(self.parent.coursedir, assignment).doubt()
        except ValueError as error:
            return str(error)

    def _warn(self, assignment: str, student: str, doubts: list[Doubt]) -> None:
        lines = in_lines(doubts)
        if any(doubt.stale for doubt in doubts):
            lines.append(f"To mark it again: {command_to_mark_again(assignment, student)}")
        if lines:
            self.log.warning("%s, %s:\n  %s", student, assignment, "\n  ".join(lines))

    def _write(self, path: Path, rows: list[list[Any]]) -> None:
        self.log.info("Exporting grades to %s", path)
        try:  # Excel knows UTF-8 only by its byte-order mark
            with (
                replacing(path) as partial,
                partial.open("w", encoding="utf-8-sig", errors="replace", newline="") as file,
            ):
                table = csv.writer(file, lineterminator="\n")
                table.writerows([_COLUMNS, *(map(no_formula, row) for row in rows)])
        except OSError as error:
            self.parent.fail("%s. If a spreadsheet has the table open, close it.", error)


def _row(assignment: Any, name: str, student: Any, submission: Any) -> list[Any]:
    person = [getattr(student, key, None) for key in ("last_name", "first_name", "email")]
    time, score, penalty = None, 0.0, 0.0
    if submission:
        time, score = submission.timestamp, submission.score
        penalty = submission.late_submission_penalty
    marks = [score, penalty, max(0.0, score - penalty), assignment.max_score]
    return [assignment.name, assignment.duedate, time, name, *person, *marks]


def _is_chosen(name: str, chosen: list[Any]) -> bool:
    return not chosen or normalize("NFC", name) in [normalize("NFC", str(each)) for each in chosen]


def _one_spelling_each(names: list[str], with_work: set[str]) -> list[str]:
    """A Mac may spell ë as two characters. Both spellings get a row only if both have work."""
    spellings = defaultdict(list)
    for name in dict.fromkeys(names):
        spellings[normalize("NFC", name)].append(name)
    return [
        name
        for alike in spellings.values()
        for name in [each for each in alike if each in with_work] or alike[:1]
    ]
