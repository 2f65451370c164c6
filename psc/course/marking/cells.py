"""The kinds of cell that marking tells apart."""

import re
from typing import Any, TypeAlias

from nbformat import NotebookNode

from psc.course import publishing
from psc.course.exercises import EXERCISES
from psc.course.marking import stored

Cell: TypeAlias = NotebookNode
Notebook: TypeAlias = NotebookNode
Resources = dict[str, Any]  # what nbconvert passes from step to step

_CALL = re.compile(r"""^check\(\s*["']([\w.]+)["']""", re.MULTILINE)
_LINK = re.compile(r'\[([^\[\]]*)\]\([^()\s]*\)|<a id="[^"]*"></a>')  # or a heading's anchor
_SOLUTION = re.compile(r"<details>\s*<summary><b>Solution\b.*?</details>", re.DOTALL)


def grade_id(cell: Cell) -> str | None:
    return _marks(cell).get("grade_id")


def is_locked(cell: Cell) -> bool:
    """Whether the text is the teacher's, and is put back for marking."""
    return bool(grade_id(cell)) and not is_answer(cell)


def is_answer(cell: Cell) -> bool:
    """Whether it is a blank for the student to fill in."""
    return bool(_marks(cell).get("solution"))


def is_graded(cell: Cell) -> bool:
    return bool(_marks(cell).get("grade"))


def is_question(cell: Cell) -> bool:
    """Whether it is an answer that is marked by hand."""
    return is_answer(cell) and is_graded(cell)


def is_test(cell: Cell) -> bool:
    """Whether running it decides its points: a check, or a test of the teacher's own."""
    return cell.cell_type == "code" and is_graded(cell) and is_locked(cell)


def is_check(cell: Cell) -> bool:
    return is_test(cell) and publishing.tagged(cell, "check")


def is_lesson(notebook: Notebook) -> bool:
    """Whether psc's rules mark it. A notebook with no check is left to nbgrader's."""
    return any(map(is_check, notebook.cells))


def is_spare(cell: Cell) -> bool:
    """Whether it is a lesson's cell as it was handed out, in case the student's is broken."""
    return bool(cell.metadata.get(stored.SPARE))


def text_without_solutions(cell: Cell) -> str:
    """A lesson taken from the repository has the course's solutions, which are nobody's answer."""
    is_the_courses = cell.cell_type == "markdown" and not grade_id(cell)
    return _SOLUTION.sub("", cell.source) if is_the_courses else cell.source


def lines_of(cell: Cell) -> list[str]:
    """To tell a student's from the course's. Links are left out, as an assignment rewrites them."""
    lines = text_without_solutions(cell).splitlines()
    return [_LINK.sub(r"\1", line).strip() for line in lines if line.strip()]


def exercises_checked(cell: Cell) -> list[str]:
    """The exercises for which a line of this cell starts with a call of `check`."""
    return [number for number in _CALL.findall(cell.source) if number in EXERCISES]


def _marks(cell: Cell) -> dict[str, Any]:
    marks = cell.metadata.get("nbgrader")
    return marks if isinstance(marks, dict) else {}
