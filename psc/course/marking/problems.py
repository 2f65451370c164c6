"""Why a student's mark for an assignment may not be the right one."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from psc.course import publishing
from psc.course.marking.cells import is_question
from psc.course.marking.copies import HandedOut
from psc.course.marking.folders import folder_of
from psc.course.marking.hand_marks import given_to_other_work
from psc.course.marking.stale_marks import assignment_has_changed, digest, doubts_of_an_old_mark

# What sh or cmd.exe would act on between double quotes, and what nbgrader would strip or expand.
_UNSAFE = re.compile(r"""["$`\\%!\[\]*\x00-\x1f]|^[\s'~]|\s$""")


@dataclass(frozen=True)
class Problem:
    text: str
    notebook: str = ""
    pending: bool = False  # the mark is not final until the teacher has acted
    stale: bool = False  # and the way to act is to mark it again


def problems_of(
    course: Any, handed_out: HandedOut, assignment: Any, student: str, submission: Any
) -> list[Problem]:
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
    found = [Problem(text) for text in first]
    for name in wanted:
        entry = entries.get(name) if (marked / name).exists() else None
        notes = _of_a_notebook(course, handed_out, submitted / name, marked / name, entry)
        found += [replace(note, notebook=name) for note in notes]
    if submission and submission.late_submission_penalty:
        last.append(f"It was late, which cost {submission.late_submission_penalty:g}.")
    return found + [Problem(text) for text in last]


def in_lines(problems: list[Problem]) -> list[str]:
    """A line for each notebook, and for each problem that is no notebook's."""
    lines, notebook = [], ""
    for problem in problems:
        if not problem.notebook:
            lines.append(problem.text)
        elif problem.notebook != notebook:
            lines.append(f"{problem.notebook}: {problem.text}")
        else:
            lines[-1] += f" {problem.text}"
        notebook = problem.notebook
    return lines


def command_to_mark_again(assignment: str, student: str) -> str:
    """One that sh and cmd.exe read alike. A ? stands for any letter that would upset either."""
    if re.fullmatch(r"\w[\w.@-]*", student):
        return f"nbgrader autograde {assignment} --student {student} --force"
    return f'nbgrader autograde {assignment} --student="{_UNSAFE.sub("?", student)}" --force'


def _stale(text: str) -> Problem:
    return Problem(text, pending=True, stale=True)


def _of_a_notebook(
    course: Any, handed_out: HandedOut, submitted: Path, path: Path, entry: Any
) -> Iterator[Problem]:
    """`path` is the marked copy, and `entry` the gradebook's record of it, if it is marked."""
    master = handed_out.notebooks.get(path.name)
    if not submitted.exists():
        if entry:
            yield Problem("It has gone since it was marked, and its mark stands.", pending=True)
        elif handed_out.side_files(submitted.parent):
            advice = "If none is that notebook, copy the released one into the student's folder."
            yield _stale(f"Its answers may be in one of the other files. {advice}")
        return
    if not entry:
        yield _stale("It has not been marked.")
        return
    try:
        marked = publishing.read(path)
    except ValueError:
        yield _stale("Its marked copy cannot be read.")
        return
    record = marked.metadata
    if "psc_digest" not in record:
        yield from map(_stale, doubts_of_an_old_mark(submitted, marked, master))
    elif record.psc_digest != digest(handed_out.work(submitted)):
        yield _stale("It has changed since it was marked.")
        return
    has_questions = master is not None and any(map(is_question, master.cells))
    files = record.get("psc_side_files") if has_questions else None
    if files is not None and files != handed_out.side_files(submitted.parent):
        yield _stale("The files beside it have changed since it was marked.")
    if assignment_has_changed(marked, entry.notebook):
        yield _stale("The assignment has changed since this was marked.")
    yield from map(Problem, record.get("psc_problems", []))
    yield from _of_marks_by_hand(entry, marked, given_to_other_work(course, entry, marked))


def _of_marks_by_hand(entry: Any, marked: Any, outdated: set[str]) -> Iterator[Problem]:
    questions = {cell.name for cell in entry.notebook.solution_cells}
    for grade in sorted(entry.grades, key=lambda grade: grade.name):
        cell, by_hand, by_machine = f"Cell {grade.name}", grade.manual_score, grade.auto_score
        if grade.name in outdated:
            advice = "In Formgrader, change the mark or press Resolve."
            text = f"{cell} got {by_hand:g} by hand before the work changed. {advice}"
            yield Problem(text, pending=True)
        elif by_hand is None and by_machine is None:
            yield Problem(f"{cell} is still to be marked by hand.", pending=True)
        elif grade.name not in questions:
            if by_machine is not None and by_hand not in (None, by_machine):
                yield Problem(f"{cell} was changed by hand, from {by_machine:g} to {by_hand:g}.")
        elif by_hand is None and "psc_side_files" not in marked.metadata:
            yield _stale(f"{cell} is blank, and an earlier psc looked nowhere else for its answer.")
        elif by_hand is None:
            yield Problem(f"{cell} was left blank, and scores 0 unless you mark it by hand.")
