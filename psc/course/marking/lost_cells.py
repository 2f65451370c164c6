"""Finding the cells that were handed out among those that came back.

Copying, cutting and other editors all upset the metadata by which nbgrader knows a cell.
"""

from collections.abc import Callable

from psc.course.marking.cells import (
    Cell,
    exercises_checked,
    grade_id,
    is_answer,
    is_check,
    lines_of,
)


def match(handed_in: list[Cell], originals: list[Cell]) -> list[list[int]]:
    """For each original, the places of its copies. The surest clue is tried first."""
    found: list[list[int]] = [[] for _ in originals]
    free = dict(enumerate(handed_in))
    for clue, most in _CLUES:
        for places, original in zip(found, originals, strict=True):
            if not places:
                places += [at for at, cell in free.items() if clue(cell, original)][:most]
                for at in places:
                    del free[at]
    if is_another_notebook(found, originals):
        return found
    # With nothing else to go by, an answer is the first cell of its type between its neighbours.
    for index, original in enumerate(originals):
        if is_answer(original) and not found[index]:
            gap = range(*gap_of(found, index, len(handed_in)))
            alike = [at for at in gap if at in free and _may_be_the_answer(free[at], original)]
            found[index] = alike[:1]
            for at in found[index]:
                del free[at]
    return found


def is_another_notebook(found: list[list[int]], originals: list[Cell]) -> bool:
    """Whether none of the cells that nbgrader knows has come back."""
    return not any(at for at, cell in zip(found, originals, strict=True) if grade_id(cell))


def gap_of(found: list[list[int]], index: int, end: int) -> tuple[int, int]:
    """Where a lost cell belongs: after the one before it, and up to the first of those after."""
    start = next((places[0] + 1 for places in reversed(found[:index]) if places), 0)
    later = (at for places in found[index + 1 :] for at in places if at >= start)
    return start, min(later, default=end)


def same_text(cell: Cell, original: Cell) -> bool:
    return cell.source.strip().splitlines() == original.source.strip().splitlines()


def _may_be_the_answer(cell: Cell, original: Cell) -> bool:
    """Not a heading or a hint, which may come from another edition of the lesson."""
    is_the_courses = cell.cell_type == "markdown" and cell.source.startswith(("#", "<details>"))
    return cell.cell_type == original.cell_type and not is_the_courses


def _same_grade_id(cell: Cell, original: Cell) -> bool:
    return grade_id(original) is not None and grade_id(cell) == grade_id(original)


def _same_id(cell: Cell, original: Cell) -> bool:
    """Colab moves a cell's id into its metadata."""
    return "id" in original and original.id in (cell.get("id"), cell.metadata.get("id"))


def _same_words(cell: Cell, original: Cell) -> bool:
    return bool(lines := lines_of(original)) and lines_of(cell) == lines


def _same_check(cell: Cell, original: Cell) -> bool:
    shared = set(exercises_checked(cell)) & set(exercises_checked(original))
    return is_check(original) and cell.cell_type == "code" and bool(shared)


# Each clue, and the most cells that it may take.
_CLUES: list[tuple[Callable[[Cell, Cell], bool], int | None]] = [
    (_same_grade_id, None),
    (_same_id, 1),
    (_same_words, 1),
    (_same_check, 1),
]
