"""What is in a student's folder: the work, other copies of it, and files beside it."""

import hashlib
import json
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any

from psc.course import publishing
from psc.course.marking import stored
from psc.course.marking.cells import exercises_checked, is_answer, lines_of
from psc.course.marking.folders import folder_of, listing
from psc.course.marking.lost_cells import same_text
from psc.course.marking.mending import mend

_NBGRADERS = {"timestamp.txt", "submission_secret.txt", "feedback", "__pycache__"}


class HandedOut:
    """An assignment as the students got it, against which their folders are read."""

    def __init__(self, course: Any, assignment: str) -> None:
        source, release = (folder_of(course, s, ".", assignment) for s in ("source", "release"))
        paths = {path.name: path for path in [*listing(source), *listing(release)]}
        self._not_the_students = _NBGRADERS | paths.keys()
        self.notebooks = {
            name: publishing.read(path) if path.parent == release else _without_answers(path)
            for name, path in paths.items()
            if path.suffix == ".ipynb"
        }

    def lesson_of(self, path: Path, name: str | None = None) -> str | None:
        """The one whose checks a notebook holds, or else the one whose name is within its own."""
        if path.suffix != ".ipynb":
            return None
        checked, own = _read(path, _exercises), (name or path.name).casefold()
        by_checks = [
            each for each, master in self.notebooks.items() if _exercises(master) & checked
        ]
        by_name = [each for each in self.notebooks if Path(each).stem.casefold() in own]
        return by_checks[0] if len(by_checks) == 1 else max(by_name, key=len, default=None)

    def answers_in(self, path: Path, lesson: str) -> int:
        """How many of the lesson's blanks a copy has filled in, or checks it has written in."""
        master = self.notebooks[lesson]
        blanks = [cell for cell in master.cells if is_answer(cell)]
        return sum(
            stored.VERSION_OF in cell.metadata
            or (is_answer(cell) and not any(same_text(cell, blank) for blank in blanks))
            for cell in mend(path, master)[0].cells
        )

    def work(self, path: Path) -> Path:
        """The file to mark as the notebook at `path`: a worked copy, if that one is blank."""
        lesson = path.name
        copies = [each for each in self._extras(path.parent) if self.lesson_of(each) == lesson]
        if not copies or self.answers_in(path, lesson):
            return path
        return max([path, *copies], key=lambda each: self.answers_in(each, lesson))

    def side_files(self, folder: Path) -> dict[str, str]:
        """The name and the digest of each file that may hold written work, such as a scan."""
        others = [path for path in self._extras(folder) if not self._adds_no_prose(path)]
        return {
            path.relative_to(folder).as_posix(): file_digest(path)
            for other in others
            for path in files_in(other)
        }

    def misplaced(self, folder: Path, wanted: Collection[str]) -> tuple[list[str], list[str]]:
        """Names each notebook that is missing, and each other file that may be the work.

        A name is suggested only if no file has it, so that following the advice replaces nothing.
        """
        missing = [name for name in sorted(wanted) if not (folder / name).exists()]
        marked = {self.work(folder / name) for name in wanted if name not in missing}
        advice = f" If it is {' or '.join(missing)}, give it that name." if missing else ""
        unmarked = []
        for path in self._extras(folder):
            if ".ipynb" in path.name.lower() and path not in marked:
                unmarked.append(f"{path.name} was not marked.{advice}")
            elif missing and path not in marked:
                unmarked.append(f"{path.name} was not marked.")
        remedy = "Ask for it, or give it that name and place."
        return [f"{name} is missing, and scores 0. {remedy}" for name in missing], unmarked

    def _adds_no_prose(self, path: Path) -> bool:
        """Whether it is a copy of a lesson, with nothing to read that the marked copy lacks."""
        if not (lesson := self.lesson_of(path)) or not (path.parent / lesson).exists():
            return False
        known = _prose(self.notebooks[lesson]) | _read(self.work(path.parent / lesson), _prose)
        return _read(path, _prose) <= known

    def _extras(self, folder: Path) -> list[Path]:
        return [path for path in listing(folder) if path.name not in self._not_the_students]


def file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def text_digest(path: Path) -> str:
    """Of the cells' text alone, so that opening or running a notebook does not change it."""
    try:
        cells = [(cell.cell_type, cell.source) for cell in publishing.read(path).cells]
        content = json.dumps(cells).encode()
    except (ValueError, AttributeError, TypeError):
        content = path.read_bytes() if path.is_file() else b""
    return hashlib.sha256(content).hexdigest()


def files_in(path: Path) -> list[Path]:
    if path.is_dir():
        return [file for inner in listing(path) for file in files_in(inner)]
    return [path] if path.is_file() else []


def _read(path: Path, facts: Callable[[Any], set[str]]) -> set[str]:
    """A file that is no notebook has none."""
    try:
        return facts(publishing.read(path))
    except (ValueError, AttributeError, TypeError):
        return set()


def _prose(notebook: Any) -> set[str]:
    return {line for cell in notebook.cells if cell.cell_type != "code" for line in lines_of(cell)}


def _exercises(notebook: Any) -> set[str]:
    return {number for cell in notebook.cells for number in exercises_checked(cell)}


def _without_answers(path: Path) -> Any:
    """The teacher's source, for when the release has gone."""
    notebook = publishing.read(path)
    for cell in filter(is_answer, notebook.cells):
        cell.source = ""
    return notebook
