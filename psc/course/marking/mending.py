"""Mending a notebook that a student has handed in, so that nbgrader can mark all that is there."""

from collections import defaultdict
from copy import deepcopy
from pathlib import Path

from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_raw_cell
from nbgrader.utils import compute_checksum

from psc.course.exercises.check import PASSED
from psc.course.marking import stored
from psc.course.marking.cells import (
    Cell,
    Notebook,
    exercises_checked,
    grade_id,
    is_check,
    is_graded,
    is_locked,
    text_without_solutions,
)
from psc.course.marking.findings import Finding, Kind
from psc.course.marking.folders import read_own
from psc.course.marking.lost_cells import gap_of, is_another_notebook, match, same_text

_NEW_CELL = {"code": new_code_cell, "markdown": new_markdown_cell, "raw": new_raw_cell}
UNREADABLE = "It cannot be read as a notebook, and scores 0. Ask for it again."
ANOTHER_LESSON = "It has none of this lesson's exercises. Ask for the right notebook."


def mend(path: Path, master: Notebook) -> tuple[Notebook, list[Finding]]:
    """The student's cells in their order, with each of nbgrader's once; and what was amiss.

    `master` is the notebook that was handed out, and all of nbgrader's metadata comes from there.
    Where its own code has been changed or removed, that follows as a spare cell: see run.py.
    """
    notebook = new_notebook(metadata=deepcopy(master.metadata))
    notebook.metadata[stored.UNFINISHED] = []
    try:
        handed_in = _without_solutions(read_own(path).cells)
        places = [[_bare(cell)] for cell in handed_in]  # each cell, after any that go before it
        found = match(handed_in, master.cells)
        notebook.metadata[stored.UNFINISHED] = _seen_to_pass(handed_in)
    except Exception:  # nbformat reads much that is no notebook, so anything may follow
        notebook.cells = [deepcopy(cell) for cell in master.cells if _is_needed(cell)]
        return notebook, [Finding(Kind.DAMAGED, UNREADABLE)]

    missing, mended, lost = [], [], defaultdict(list)
    is_the_lesson = not is_another_notebook(found, master.cells)
    for index, original in enumerate(master.cells):
        if not (name := grade_id(original)):
            copies = [handed_in[at] for at in found[index]]
            if is_the_lesson and _needs_a_spare(original, copies):
                (spare := _bare(original)).metadata[stored.SPARE] = True
                after = (
                    found[index][0] + 1 if found[index] else gap_of(found, index, len(places))[1]
                )
                lost[after].append(spare)
            continue
        if not found[index]:
            # A test of the teacher's own may be newer than the student's copy.
            if is_check(original) or not is_locked(original):
                missing.append(Finding(Kind.CAUSE, f"Cell {name} was missing."))
            if _is_needed(original):
                _, end = gap_of(found, index, len(places))
                lost[end].append(_restored(original, original))
            continue
        if len(found[index]) > 1:
            mended.append(f"Cell {name} was copied. The copies were run in their order.")
        usable = [at for at in found[index] if handed_in[at].cell_type == original.cell_type]
        at = (usable or found[index])[-1]
        theirs, restored = places[at][0], _restored(places[at][0], original)
        places[at] = [restored]
        if not usable:
            mended.append(f"Cell {name} had its type put back.")
        elif is_locked(original) and _was_edited(handed_in[at], original):
            mended.append(f"Cell {name} had its text put back, below the student's version.")
            theirs.metadata[stored.VERSION_OF] = name
            places[at] = [theirs, restored]
    notebook.cells = [cell for at, cells in enumerate([*places, []]) for cell in lost[at] + cells]
    findings = missing + [Finding(Kind.MENDED, text) for text in mended]
    return notebook, findings if is_the_lesson else [Finding(Kind.DAMAGED, ANOTHER_LESSON)]


def _without_solutions(cells: list[Cell]) -> list[Cell]:
    kept = []
    for cell in cells:
        text = text_without_solutions(cell)
        if text == cell.source or text.strip():
            cell.source = text
            kept.append(cell)
    return kept


def _needs_a_spare(original: Cell, theirs: list[Cell]) -> bool:
    if original.cell_type != "code" or not original.source.strip():
        return False
    return not any(cell.cell_type == "code" and same_text(cell, original) for cell in theirs)


def _is_needed(original: Cell) -> bool:
    """Whether it is put back if it is lost. An exercise's blank would undo an answer."""
    return is_locked(original) or is_graded(original)


def _bare(cell: Cell) -> Cell:
    """A valid cell with the same content, an id of its own, and no metadata or outputs."""
    pictures = {"attachments": cell.attachments} if cell.get("attachments") else {}
    return _NEW_CELL[cell.cell_type](cell.source, **({} if cell.cell_type == "code" else pictures))


def _restored(cell: Cell, original: Cell) -> Cell:
    """The cell with the original's type and metadata, and with its text if that is locked."""
    if is_locked(original):
        cell = original
    same_type = cell.cell_type == original.cell_type
    restored = _bare(cell) if same_type else _NEW_CELL[original.cell_type](cell.source)
    restored.metadata = deepcopy(original.metadata)
    return restored


def _was_edited(cell: Cell, original: Cell) -> bool:
    """By the student. One that still fits its own checksum is from before the teacher's edit."""
    if same_text(cell, original):
        return False
    try:
        return cell.metadata.nbgrader.checksum != compute_checksum(cell)
    except (AttributeError, KeyError, TypeError, ValueError):  # the metadata has not survived
        return True


def _seen_to_pass(cells: list[Cell]) -> list[str]:
    """The exercises whose checks had passed on the student's screen when the file was saved."""
    return [
        number
        for cell in cells
        for shown in (output.get("data", {}) for output in cell.get("outputs", []))
        if PASSED in shown.get("text/html", "") or shown.get("text/plain") == stored.EARLIER_PASS
        for number in exercises_checked(cell)[-1:]
    ]
