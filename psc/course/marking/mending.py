"""Mending a notebook that a student has handed in, so that nbgrader can mark all that is there."""

from copy import deepcopy
from pathlib import Path
from typing import Any

from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_raw_cell

from psc.course import publishing

_NEW_CELL = {"code": new_code_cell, "markdown": new_markdown_cell, "raw": new_raw_cell}


def mend(path: Path, master: Any) -> tuple[Any, list[str]]:
    """The student's cells in their order, with each of nbgrader's once; and what was amiss.

    `master` is the teacher's notebook. Copying, cutting and other editors all upset the metadata
    by which nbgrader knows a cell, so it is taken afresh from there.
    """
    notebook = new_notebook(metadata=deepcopy(master.metadata))
    try:
        handed_in = publishing.read(path).cells
        names = [grade_id(cell) for cell in handed_in]
        cells = [_bare(cell) for cell in handed_in]
    except Exception:  # nbformat reads much that is no notebook, so anything may follow
        notebook.cells = [deepcopy(cell) for cell in master.cells if _is_locked(cell)]
        return notebook, ["It cannot be read as a notebook, and scores 0. Ask for it again."]

    def copies(original: Any) -> list[Any]:
        name = grade_id(original)
        return (
            [cell for cell, its in zip(cells, names, strict=True) if name and its == name]
            or [c for c, old in zip(cells, handed_in, strict=True) if old.get("id") == original.id]
            or [cell for cell in cells if cell.source == original.source]
        )

    found, problems = [copies(original) for original in master.cells], []
    notebook.cells = list(cells)
    for index, original in enumerate(master.cells):
        if not (name := grade_id(original)):
            continue
        if not found[index]:
            problems.append(f"Cell {name} was missing.")
            if _is_locked(original):
                found[index] = [_bare(original)]
                notebook.cells.insert(_place(notebook.cells, found, index), found[index][0])
        elif len(found[index]) > 1:
            problems.append(f"Cell {name} was copied. The copies were run in their order.")
        if found[index]:
            usable = [cell for cell in found[index] if cell.cell_type == original.cell_type]
            cell = (usable or found[index])[-1]
            if not usable or (_is_locked(original) and cell.source != original.source):
                problems.append(f"Cell {name} had its {'text' if usable else 'type'} put back.")
            _restore(cell, original)
    if not any(copies(cell) for cell in master.cells if grade_id(cell)):
        problems = ["It has none of this lesson's exercises. Ask for the right notebook."]
    return notebook, problems


def grade_id(cell: Any) -> str | None:
    marks = cell.metadata.get("nbgrader")
    return marks.get("grade_id") if isinstance(marks, dict) else None


def _is_locked(cell: Any) -> bool:
    return bool(grade_id(cell)) and not cell.metadata.nbgrader.get("solution")


def _bare(cell: Any) -> Any:
    """A valid cell with the same content, an id of its own, and no metadata or outputs."""
    pictures = {"attachments": cell.attachments} if cell.get("attachments") else {}
    return _NEW_CELL[cell.cell_type](cell.source, **({} if cell.cell_type == "code" else pictures))


def _restore(cell: Any, original: Any) -> None:
    if _is_locked(original) or cell.cell_type != original.cell_type:
        source = original.source if _is_locked(original) else cell.source
        cell.clear()
        cell.update(_NEW_CELL[original.cell_type](source))
    cell.metadata = deepcopy(original.metadata)


def _place(cells: list[Any], found: list[list[Any]], index: int) -> int:
    """Where a lost cell goes: before the first of the master's later cells to follow the answer."""
    where = {id(cell): position for position, cell in enumerate(cells)}
    earlier = next((where[id(copies[0])] for copies in reversed(found[:index]) if copies), -1)
    later = (where[id(cell)] for copies in found[index + 1 :] for cell in copies)
    return min((position for position in later if position > earlier), default=len(cells))
