"""The kinds of cell that marking tells apart."""

import re
from typing import Any

from psc.course import publishing
from psc.course.exercises import EXERCISES

_CALL = re.compile(r"""^check\(\s*["']([\w.]+)["']""", re.MULTILINE)


def grade_id(cell: Any) -> str | None:
    return _marks(cell).get("grade_id")


def is_locked(cell: Any) -> bool:
    """Whether the text is the teacher's, and is put back for marking."""
    return bool(grade_id(cell)) and not _marks(cell).get("solution")


def is_graded(cell: Any) -> bool:
    return bool(_marks(cell).get("grade"))


def is_test(cell: Any) -> bool:
    """Whether running it decides its points: a check, or a test of the teacher's own."""
    return cell.cell_type == "code" and is_graded(cell) and is_locked(cell)


def is_check(cell: Any) -> bool:
    return is_test(cell) and publishing.tagged(cell, "check")


def exercises_checked(cell: Any) -> list[str]:
    """The exercises for which a line of this cell starts with a call of `check`."""
    return [number for number in _CALL.findall(cell.source) if number in EXERCISES]


def _marks(cell: Any) -> dict[str, Any]:
    marks = cell.metadata.get("nbgrader")
    return marks if isinstance(marks, dict) else {}
