"""Noticing that a mark is out of date. Times cannot tell: renaming and unzipping keep old ones."""

import hashlib
import json
from pathlib import Path
from typing import Any

from nbgrader.utils import has_failed

from psc.course import publishing
from psc.course.marking.cells import (
    grade_id,
    is_check,
    is_lesson,
    is_locked,
    is_spare,
    text_without_solutions,
)
from psc.course.marking.mending import mend


def digest(path: Path) -> str:
    """Of the cells' text alone, so that opening or running a notebook does not change it."""
    try:
        content = json.dumps(
            [(c.cell_type, c.source) for c in publishing.read(path).cells]
        ).encode()
    except (ValueError, AttributeError, TypeError):
        content = path.read_bytes() if path.is_file() else b""
    return hashlib.sha256(content).hexdigest()


def assignment_has_changed(marked: Any, notebook: Any) -> bool:
    """Whether a test, or its points, differs from that of the gradebook's `notebook`."""
    used = {grade_id(c): c.metadata.nbgrader.get("checksum") for c in marked.cells if grade_id(c)}
    graded = {cell.name for cell in notebook.grade_cells}
    return any(
        used.get(cell.name) != cell.checksum
        for cell in notebook.source_cells
        if cell.name in graded or cell.locked
    )


def doubts_of_an_old_mark(submitted: Path, marked: Any, master: Any) -> list[str]:
    """An earlier psc recorded no digest, and read each point from the cell's output."""
    if is_lesson(marked) and "psc_problems" not in marked.metadata:
        return ["It was marked without psc's steps. Look for an error in nbgrader_config.py."]
    if not old_mark_fits(submitted, marked, master):
        return ["It has changed since it was marked, or an earlier psc left some of it out."]
    return [
        f"An earlier psc gave {grade_id(cell)} a mark that is not the check's verdict."
        for cell in filter(is_check, marked.cells)
        if has_failed(cell) == any(o.get("metadata") == {"psc": "passed"} for o in cell.outputs)
    ]


def old_mark_fits(submitted: Path, marked: Any, master: Any) -> bool:
    """Whether a notebook that was marked with no digest holds what the student has handed in."""
    if master and is_lesson(master):
        return _own_text(mend(submitted, master)[0]) == _own_text(marked)
    try:
        return _own_text(publishing.read(submitted)) == _own_text(marked)
    except ValueError:
        return False


def _own_text(notebook: Any) -> list[str]:
    own = [cell for cell in notebook.cells if not is_locked(cell) and not is_spare(cell)]
    texts = map(text_without_solutions, own)
    return [text for text in texts if text.strip() and not text.startswith("**Notes from the mark")]
