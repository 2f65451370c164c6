"""Noticing that a mark is out of date. Times cannot tell: renaming and unzipping keep old ones."""

import hashlib
import json
from pathlib import Path
from typing import Any

from nbgrader.utils import has_failed

from psc.course import publishing
from psc.course.marking.cells import grade_id, is_check, is_locked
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
    if master:
        now = _own_text(mend(submitted, master)[0])
    else:
        try:
            now = _own_text(publishing.read(submitted))
        except ValueError:
            now = []
    if now != _own_text(marked):
        return ["It has changed since it was marked, or an earlier psc left some of it out."]
    return [
        f"An earlier psc gave {grade_id(cell)} a mark that is not the check's verdict."
        for cell in filter(is_check, marked.cells)
        if has_failed(cell) == any(o.get("metadata") == {"psc": "passed"} for o in cell.outputs)
    ]


def _own_text(notebook: Any) -> list[str]:
    return [
        cell.source
        for cell in notebook.cells
        if not is_locked(cell) and not cell.source.startswith("**Notes from the marking**")
    ]
