"""Why a student's mark may not be the right one: the column `problems` of grades.csv."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from psc.course.marking import earlier, stored
from psc.course.marking.cells import grade_id, is_question
from psc.course.marking.copies import HandedOut, text_digest
from psc.course.marking.folders import folder_of
from psc.course.marking.hand_marks import given_to_other_work

# What sh or cmd.exe would act on between double quotes, and what nbgrader would strip or expand.
_UNSAFE = re.compile(r"""["$`\\%!\[\]*\x00-\x1f]|^[\s'~]|\s$""")


@dataclass(frozen=True)
class Doubt:
    text: str
    notebook: str = ""
    pending: bool = False  # the mark is not final until the teacher has acted
    stale: bool = False  # and the way to act is to mark it again


def doubts_of(
    course: Any, handed_out: HandedOut, assignment: Any, student: str, submission: Any
) -> list[Doubt]:
    """`assignment` and `submission` are the gradebook's. The second is None before marking."""
    submitted = folder_of(course, "submitted", student, assignment.name)
    marked = folder_of(course, "autograded", student, assignment.name)
    wanted = sorted(f"{notebook.name}.ipynb" for notebook in assignment.notebooks)
    entries = {f"{entry.name}.ipynb": entry for entry in submission.notebooks} if submission else {}
    if submitted.is_dir():
        missing, unmarked = handed_out.misplaced(submitted, wanted)
    else:
        missing, unmarked = [f"Nothing is in {os.path.relpath(submitted, course.root)}."], []
        if any(submitted.parent.glob("*.ipynb")):
            unmarked.append("Move the notebooks there from the folder above.")
    # Another file explains a missing notebook. Beside a marked one, it is the least of the news.
    first, last = (missing + unmarked, []) if missing else ([], unmarked)
    found = [Doubt(text) for text in first]
    for name in wanted:
        entry = entries.get(name)
        notes = _of_a_notebook(course, handed_out, submitted / name, marked / name, entry)
        found += [replace(note, notebook=name) for note in notes]
    if submission and submission.late_submission_penalty:
        last.append(f"It was late, which cost {submission.late_submission_penalty:g}.")
    return found + [Doubt(text) for text in last]


def in_lines(doubts: list[Doubt]) -> list[str]:
    """A line for each notebook, and for each doubt that is no notebook's."""
    lines, notebook = [], ""
    for doubt in doubts:
        if not doubt.notebook:
            lines.append(doubt.text)
        elif doubt.notebook != notebook:
            lines.append(f"{doubt.notebook}: {doubt.text}")
        else:
            lines[-1] += f" {doubt.text}"
        notebook = doubt.notebook
    return lines


def command_to_mark_again(assignment: str, student: str) -> str:
    """One that sh and cmd.exe read alike. A ? stands for any letter that would upset either."""
    if re.fullmatch(r"\w[\w.@-]*", student):
        return f"nbgrader autograde {assignment} --student {student} --force"
    return f'nbgrader autograde {assignment} --student="{_UNSAFE.sub("?", student)}" --force'


def _stale(text: str) -> Doubt:
    return Doubt(text, pending=True, stale=True)


def _of_a_notebook(
    course: Any, handed_out: HandedOut, submitted: Path, path: Path, entry: Any
) -> Iterator[Doubt]:
    """`path` is the marked copy, and `entry` the gradebook's record of it, if it has one."""
    master = handed_out.notebooks.get(path.name)
    if not submitted.exists():
        if entry and (path.exists() or any(grade.auto_score for grade in entry.grades)):
            yield Doubt("It has gone since it was marked, and its mark stands.", pending=True)
        elif handed_out.side_files(submitted.parent):
            advice = "If none is that notebook, copy the released one into the student's folder."
            yield _stale(f"Its answers may be in one of the other files. {advice}")
        return
    if not entry or not path.exists():
        yield _stale("It has not been marked.")
        return
    if not (marked := stored.marked_copy(path)):
        yield _stale("Its marking was cut short, or its marked copy cannot be read.")
        return
    record = marked.metadata
    if stored.DIGEST in record and record[stored.DIGEST] != text_digest(handed_out.work(submitted)):
        yield _stale("It has changed since it was marked.")
        return
    yield from map(_stale, earlier.doubts_of_a_mark(submitted, marked, master, entry))
    has_questions = master is not None and any(map(is_question, master.cells))
    files = record.get(stored.SIDE_FILES) if has_questions else None
    if files is not None and files != handed_out.side_files(submitted.parent):
        yield _stale("The files beside it have changed since it was marked.")
    if _assignment_has_changed(marked, entry.notebook):
        yield _stale("The assignment has changed since this was marked.")
    yield from map(Doubt, record.get(stored.NOTES, []))
    yield from _of_marks_by_hand(entry, given_to_other_work(course, entry, marked))


def _assignment_has_changed(marked: Any, notebook: Any) -> bool:
    """Whether a test, or its points, differs from that of the gradebook's `notebook`."""
    used = {grade_id(c): c.metadata.nbgrader.get("checksum") for c in marked.cells if grade_id(c)}
    graded = {cell.name for cell in notebook.grade_cells}
    return any(
        used.get(cell.name) != cell.checksum
        for cell in notebook.source_cells
        if cell.name in graded or cell.locked
    )


def _of_marks_by_hand(entry: Any, outdated: set[str]) -> Iterator[Doubt]:
    questions = {cell.name for cell in entry.notebook.solution_cells}
    for grade in sorted(entry.grades, key=lambda grade: grade.name):
        cell, by_hand, by_machine = f"Cell {grade.name}", grade.manual_score, grade.auto_score
        if grade.name in outdated:
            advice = "In Formgrader, change the mark or press Resolve."
            text = f"{cell} got {by_hand:g} by hand before the work changed. {advice}"
            yield Doubt(text, pending=True)
        elif by_hand is None and by_machine is None:
            yield Doubt(f"{cell} is still to be marked by hand.", pending=True)
        elif grade.name not in questions:
            if by_machine is not None and by_hand not in (None, by_machine):
                yield Doubt(f"{cell} was changed by hand, from {by_machine:g} to {by_hand:g}.")
        elif by_hand is None:
            yield Doubt(f"{cell} was left blank, and scores 0 unless you mark it by hand.")
