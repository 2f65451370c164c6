"""The table of grades, written so that a spreadsheet shows what the gradebook holds."""

import csv
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from unicodedata import normalize

from nbgrader.api import Assignment, Gradebook
from nbgrader.apps import ExportApp
from nbgrader.plugins import CsvExportPlugin

from psc.course.marking.assessment import assess, students_with_work, submission_of
from psc.course.marking.copies import Homework
from psc.course.marking.downloads import uncollected
from psc.course.marking.findings import in_lines
from psc.course.marking.folders import listing, privacy_warning
from psc.course.marking.spreadsheet import no_formula
from psc.course.publishing import replacing

_COLUMNS = [
    *("assignment", "duedate", "timestamp", "student_id", "last_name", "first_name", "email"),
    *("raw_score", "late_submission_penalty", "score", "max_score", "problems"),
]


class CsvWithProblems(CsvExportPlugin):
    """nbgrader's columns, and a last one that says why a mark may be wrong."""

    parent: ExportApp

    def export(self, gradebook: Gradebook) -> None:
        course, path = self.parent.coursedir, Path(self.to or "grades.csv")
        handed_in = listing(Path(course.root, course.submitted_directory))
        folders = [each.name for each in handed_in if each.is_dir()]
        chosen = [each for each in gradebook.assignments if _is_chosen(each.name, self.assignment)]
        rows = [row for assignment in chosen for row in self._rows(gradebook, assignment, folders)]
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
        for stray in (each for each in handed_in if not each.is_dir()):
            self.log.warning("%s is in no student's folder, and was not marked.", stray)
        if warning := privacy_warning(Path(course.root), course.groupshared):
            self.log.warning("%s", warning)

    def _rows(
        self, gradebook: Gradebook, assignment: Assignment, folders: list[str]
    ) -> Iterator[list[object]]:
        homework = Homework(self.parent.coursedir, assignment.name)
        students = {student.id: student for student in gradebook.students}
        with_work, of_all = students_with_work(homework, assignment), uncollected(homework)
        for finding in of_all:
            self.log.warning("%s", finding.text)
        for name in _one_spelling_each(sorted([*students, *folders], key=str.casefold), with_work):
            if not _is_chosen(name, self.student):
                continue
            result = assess(homework, assignment, name)
            if result.findings and name in with_work:  # `mark` has a report of its own
                lines = "\n  ".join(in_lines(result.findings))
                self.log.getChild("findings").warning("%s, %s:\n  %s", name, homework.name, lines)
            time = getattr(submission_of(assignment, name), "timestamp", None)
            person = [getattr(students.get(name), key, None) for key in _COLUMNS[4:7]]
            marks = [result.raw_score, result.penalty, result.score, assignment.max_score]
            problems = " ".join(in_lines(of_all + result.findings))[:30_000]  # Excel's limit
            yield [assignment.name, assignment.duedate, time, name, *person, *marks, problems]


def _is_chosen(name: str, chosen: list[object]) -> bool:
    return not chosen or normalize("NFC", name) in [normalize("NFC", str(each)) for each in chosen]


def _one_spelling_each(names: list[str], with_work: list[str]) -> list[str]:
    """A Mac may spell ë as two characters. Both spellings get a row only if both have work."""
    spellings = defaultdict(list)
    for name in dict.fromkeys(names):
        spellings[normalize("NFC", name)].append(name)
    return [
        name
        for alike in spellings.values()
        for name in [each for each in alike if each in with_work] or alike[:1]
    ]
