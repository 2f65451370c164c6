"""The one assessment of a student. The table, the report and the upload are views of it."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from nbgrader.api import Assignment, SubmittedAssignment, SubmittedNotebook
from nbgrader.utils import parse_utc

from psc.course.marking import earlier, stored
from psc.course.marking.cells import Notebook, grade_id, is_question
from psc.course.marking.copies import Homework, text_digest
from psc.course.marking.findings import Action, Finding, Kind
from psc.course.marking.folders import listing
from psc.course.marking.hand_marks import given_to_other_work


@dataclass
class Assessment:
    student: str
    findings: list[Finding] = field(default_factory=list)
    raw_score: float = 0.0
    penalty: float = 0.0

    @property
    def score(self) -> float:
        return max(0.0, self.raw_score - self.penalty)

    @property
    def action(self) -> Action:
        return max((finding.kind.action for finding in self.findings), default=Action.SEND)

    @property
    def needs_marking(self) -> bool:
        return any(each.kind.action in (Action.RETRY, Action.MARK) for each in self.findings)


def students_with_work(homework: Homework, assignment: Assignment) -> list[str]:
    """The folders too: a student with no notebook in theirs never reaches the gradebook."""
    folders = [path.name for path in listing(homework.submitted)]
    handed_in = {name for name in folders if listing(homework.folder("submitted", name))}
    return sorted(handed_in | {each.student.id for each in assignment.submissions})


def submission_of(assignment: Assignment, student: str) -> SubmittedAssignment | None:
    return next((each for each in assignment.submissions if each.student_id == student), None)


def assess(homework: Homework, assignment: Assignment, student: str) -> Assessment:
    submission, result = submission_of(assignment, student), Assessment(student)
    folder, marked = (homework.folder(step, student) for step in ("submitted", "autograded"))
    wanted = sorted(f"{notebook.name}.ipynb" for notebook in assignment.notebooks)
    entries = {f"{entry.name}.ipynb": entry for entry in submission.notebooks} if submission else {}
    missing = [name for name in wanted if not os.path.lexists(folder / name)]
    unmarked = [name for name in missing if not (marked / name).exists()]
    result.findings += _of_the_missing(homework, folder, unmarked, is_all=missing == wanted)
    for name in wanted:
        found = _of_a_notebook(homework, folder / name, marked / name, entries.get(name))
        result.findings += [replace(finding, place=name) for finding in found]
    result.findings += _of_other_files(homework, folder, wanted, missing)
    if submission:
        result.raw_score, result.penalty = submission.score, submission.late_submission_penalty
        result.findings += _of_its_time(folder / "timestamp.txt", submission)
    return result


def _of_the_missing(
    homework: Homework, folder: Path, names: list[str], is_all: bool
) -> Iterator[Finding]:
    if not folder.is_dir():
        text = f"Nothing is in {os.path.relpath(folder, homework.course.root)}."
        if any(folder.parent.glob("*.ipynb")):
            text += " Move the notebooks there from the folder above."
        yield Finding(Kind.MISPLACED, text)
        return
    for name in names:
        text = f"{name} is missing, and scores 0. Ask for it, or give it that name and place."
        yield Finding(Kind.MISPLACED if is_all else Kind.MISSING, text)


def _of_other_files(
    homework: Homework, folder: Path, wanted: list[str], missing: list[str]
) -> Iterator[Finding]:
    """A name is suggested only if no file has it, so that following the advice replaces nothing."""
    marked = {homework.work(folder / name) for name in wanted if name not in missing}
    for path in homework.extras(folder):
        is_notebook = ".ipynb" in path.name.lower()
        if (is_notebook or missing) and path not in marked:
            advice = f" If it is {' or '.join(missing)}, give it that name." if missing else ""
            kind = Kind.ADJUSTED if re.match(r"other\d+_", path.name) else Kind.MISSING
            yield Finding(kind, f"{path.name} was not marked.{advice if is_notebook else ''}")


def _of_a_notebook(
    homework: Homework, submitted: Path, path: Path, entry: SubmittedNotebook | None
) -> Iterator[Finding]:
    """`path` is the marked copy, and `entry` the gradebook's record of it, if it has one."""
    master, marked = homework.notebooks.get(path.name), earlier.marked_copy(path)
    if not os.path.lexists(submitted):
        was_marked = entry and (path.exists() or any(grade.auto_score for grade in entry.grades))
        if was_marked:
            yield Finding(Kind.MISPLACED, "It has gone since it was marked, and its mark stands.")
        if homework.side_files(submitted.parent):
            advice = "To mark those by hand, copy the released notebook into the student's folder."
            text = f"Its answers may be in one of the other files. {advice}"
            yield Finding(Kind.BY_HAND if was_marked else Kind.MISPLACED, text)
    elif not entry or not path.exists():
        yield Finding(Kind.STALE, "It has not been marked.")
    elif not marked:
        yield Finding(Kind.STALE, "Its marking was cut short, or its marked copy cannot be read.")
    elif marked.metadata.get(stored.DIGEST) not in (None, text_digest(homework.work(submitted))):
        yield Finding(Kind.STALE, "It has changed since it was marked.")
    else:
        files = marked.metadata.get(stored.SIDE_FILES)
        has_questions = master and any(map(is_question, master.cells))
        if has_questions and files not in (None, homework.side_files(submitted.parent)):
            yield Finding(Kind.STALE, "The files beside it have changed since it was marked.")
        if _assignment_has_changed(marked, entry):
            yield Finding(Kind.STALE, "The assignment has changed since this was marked.")
        yield from earlier.findings(submitted, marked, master, entry)
        yield from stored.findings(marked)
        yield from _of_marks_by_hand(entry, given_to_other_work(homework, entry, marked))


def _assignment_has_changed(marked: Notebook, entry: SubmittedNotebook) -> bool:
    """Whether a test, or its points, differs from the gradebook's."""
    used = {grade_id(c): c.metadata.nbgrader.get("checksum") for c in marked.cells if grade_id(c)}
    graded = {cell.name for cell in entry.notebook.grade_cells}
    return any(
        used.get(cell.name) != cell.checksum
        for cell in entry.notebook.source_cells
        if cell.name in graded or cell.locked
    )


def _of_marks_by_hand(entry: SubmittedNotebook, outdated: set[str]) -> Iterator[Finding]:
    questions = {cell.name for cell in entry.notebook.solution_cells}
    for grade in sorted(entry.grades, key=lambda grade: grade.name):
        cell, by_hand, by_machine = f"Cell {grade.name}", grade.manual_score, grade.auto_score
        if grade.name in outdated:
            advice = "In Formgrader, change the mark or press Resolve."
            text = f"{cell} got {by_hand:g} by hand before the work changed. {advice}"
            yield Finding(Kind.BY_HAND, text)
        elif (by_hand or 0) > grade.max_score:
            text = f"{cell} got {by_hand:g} by hand, and is now out of {grade.max_score:g}."
            yield Finding(Kind.TOO_HIGH, text)
        elif by_hand is None and by_machine is None:
            yield Finding(Kind.BY_HAND, f"{cell} is still to be marked by hand.")
        elif grade.name not in questions:
            if by_machine is not None and by_hand not in (None, by_machine):
                text = f"{cell} was changed by hand, from {by_machine:g} to {by_hand:g}."
                yield Finding(Kind.ADJUSTED, text)
        elif by_hand is None:
            text = f"{cell} was left blank, and scores 0 unless you mark it by hand."
            yield Finding(Kind.ADJUSTED, text)


def _of_its_time(path: Path, submission: SubmittedAssignment) -> Iterator[Finding]:
    try:
        text = path.read_text("utf-8").strip() if path.is_file() else ""
        if text and parse_utc(text) != submission.timestamp:
            yield Finding(Kind.STALE, f"Its {path.name} has changed since it was marked.")
    except ValueError:
        yield Finding(Kind.DAMAGED, f"Its {path.name} cannot be read as a date.")
    if penalty := submission.late_submission_penalty:
        yield Finding(Kind.ADJUSTED, f"It was late, which cost {penalty:g}.")
