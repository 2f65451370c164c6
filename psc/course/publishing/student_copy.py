"""Copying the notebooks without their solutions."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import nbformat

from psc.course.publishing.notebooks import find, read, tagged


def without_solutions(cells: list[Any]) -> list[Any]:
    """The cells that a student is given: all but the solutions of exercises and of problems."""
    return [c for c in cells if not tagged(c, "solution") and not tagged(c, "problem-solution")]


def write_student_copy(source: Path, target: Path) -> Iterator[tuple[Path, bool]]:
    """Copy the notebooks without solutions. Yields each path, and whether it was written.

    A file that exists is never touched, so running this again only adds new lessons.
    """
    if target.resolve().is_relative_to(source.resolve()):
        raise ValueError(f"The student copy must go outside {source}, not in {target}.")
    notebooks = {path.relative_to(source): read(path) for path in find(source)}
    for name, notebook in notebooks.items():
        notebook.cells = without_solutions(notebook.cells)
        text = nbformat.writes(notebook)
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        try:
            with (target / name).open("x", encoding="utf-8") as file:
                file.write(text + "\n")
        except FileExistsError:
            yield target / name, False
        else:
            yield target / name, True
