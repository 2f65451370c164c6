"""Why a student's mark for an assignment may not be the right one."""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from psc.course import publishing
from psc.course.marking.folders import folder_of, misplaced
from psc.course.marking.stale_marks import assignment_has_changed, digest, doubts_of_an_old_mark
from psc.course.marking.submission import handed_out

# What sh or cmd.exe would act on between double quotes, and what nbgrader would strip or expand.
_UNSAFE = re.compile(r"""["$`\\%!\[\]*\x00-\x1f]|^[\s'~]|\s$""")


def problems_of(course: Any, assignment: Any, student: str, submission: Any) -> list[str]:
    """`assignment` and `submission` are the gradebook's. The second is None before marking."""
    submitted = folder_of(course, "submitted", student, assignment.name)
    marked = folder_of(course, "autograded", student, assignment.name)
    notebooks = {f"{notebook.name}.ipynb": notebook for notebook in assignment.notebooks}
    entries = {f"{entry.name}.ipynb": entry for entry in submission.notebooks} if submission else {}
    if submitted.is_dir():
        found = misplaced(submitted, set(notebooks))
    else:
        found = [f"Nothing is in {os.path.relpath(submitted, course.root)}."]
        if any(submitted.parent.glob("*.ipynb")):
            found.append("Move the notebooks there from the folder above.")
    for name in sorted(notebooks):
        is_marked = name in entries and (marked / name).exists()
        if not (submitted / name).exists():
            notes = ["It has gone since it was marked, and its mark stands."] if is_marked else []
        elif not is_marked:
            notes = ["It has not been marked."]
        else:
            notes = _of_the_run(course, notebooks[name], submitted / name, marked / name)
            notes += _of_marks_by_hand(entries[name])
        found += [f"{name}: {' '.join(notes)}"] if notes else []
    if submission and submission.late_submission_penalty:
        found.append(f"It was late, which cost {submission.late_submission_penalty:g}.")
    return found


def command_to_mark_again(assignment: str, student: str) -> str:
    """One that sh and cmd.exe read alike. A ? stands for any letter that would upset either."""
    if re.fullmatch(r"\w[\w.@-]*", student):
        return f"nbgrader autograde {assignment} --student {student} --force"
    return f'nbgrader autograde {assignment} --student="{_UNSAFE.sub("?", student)}" --force'


def _of_the_run(course: Any, notebook: Any, submitted: Path, path: Path) -> list[str]:
    try:
        marked = publishing.read(path)
    except ValueError:
        return ["Its marked copy cannot be read."]
    notes = list(marked.metadata.get("psc_problems", []))
    if "psc_digest" not in marked.metadata:
        master = handed_out(course, notebook.assignment.name, path.name)
        notes += doubts_of_an_old_mark(submitted, marked, master)
    elif marked.metadata.psc_digest != digest(submitted):
        return ["It has changed since it was marked."]
    if assignment_has_changed(marked, notebook):
        notes.append("The assignment has changed since this was marked.")
    return notes


def _of_marks_by_hand(entry: Any) -> Iterator[str]:
    questions = {cell.name for cell in entry.notebook.solution_cells}
    for grade in sorted(entry.grades, key=lambda grade: grade.name):
        by_hand, by_machine = grade.manual_score, grade.auto_score
        if by_hand is None and by_machine is None:
            yield f"Cell {grade.name} is still to be marked by hand."
        elif by_hand is None and grade.name in questions:
            yield f"Cell {grade.name} was left blank, and scores 0 unless you mark it by hand."
        elif (
            grade.name not in questions
            and by_machine is not None
            and by_hand not in (None, by_machine)
        ):
            yield f"Cell {grade.name} was changed by hand, from {by_machine:g} to {by_hand:g}."
