"""An assignment in its course folder, and each student's work, other copies, and side files."""

import hashlib
import json
from collections.abc import Callable
from pathlib import Path

from nbgrader.api import Gradebook
from nbgrader.coursedir import CourseDirectory

from psc.course import publishing
from psc.course.marking import stored
from psc.course.marking.cells import Notebook, exercises_checked, is_answer, lines_of
from psc.course.marking.folders import file_digest, files_in, is_own, is_readable, listing, read_own
from psc.course.marking.lost_cells import same_text
from psc.course.marking.mending import mend

_NBGRADERS = {"timestamp.txt", "submission_secret.txt", "feedback", "__pycache__"}


class Homework:
    """Its `notebooks` are as the students got them, and their folders are read against those."""

    def __init__(self, course: CourseDirectory, name: str) -> None:
        self.course, self.name = course, name
        self.submitted = Path(course.root, course.submitted_directory)
        source, release = self.folder("source"), self.folder("release")
        paths = {path.name: path for path in [*listing(source), *listing(release)]}
        self._not_the_students = _NBGRADERS | paths.keys()
        self.notebooks = {
            name: publishing.read(path) if path.parent == release else _without_answers(path)
            for name, path in paths.items()
            if path.suffix == ".ipynb"
        }

    def folder(self, step: str, student: str = ".") -> Path:
        directory = getattr(self.course, f"{step}_directory")
        return Path(self.course.format_path(directory, student, self.name))

    def record(self, step: str, student: str, ending: str) -> Path:
        """A file of psc's, beside the folder that nbgrader deletes."""
        return (folder := self.folder(step, student)).with_name(f".{folder.name}.{ending}")

    def gradebook(self) -> Gradebook:
        return Gradebook(self.course.db_url, self.course.course_id)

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

    def are_another_weeks(self, paths: list[Path]) -> bool:
        """Whether most of those with any checks hold other lessons. One may be a student's slip."""
        ours = [bool(self.lesson_of(path)) for path in paths if _read(path, _exercises)]
        return ours.count(False) > max(1, ours.count(True))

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
        copies = [each for each in self.extras(path.parent) if self.lesson_of(each) == lesson]
        if not copies or not is_readable(path) or self.answers_in(path, lesson):
            return path
        return max([path, *copies], key=lambda each: self.answers_in(each, lesson))

    def side_files(self, folder: Path) -> dict[str, str]:
        """The name and the digest of each file that may hold written work, such as a scan."""
        others = {path.name for path in self.extras(folder) if not self._adds_no_prose(path)}
        files = {path.relative_to(folder): path for path in files_in(folder)}
        return {
            n.as_posix(): file_digest(path) for n, path in files.items() if n.parts[0] in others
        }

    def _adds_no_prose(self, path: Path) -> bool:
        """Whether it is a copy of a lesson, with nothing to read that the marked copy lacks."""
        if not (lesson := self.lesson_of(path)) or not (path.parent / lesson).exists():
            return False
        known = _prose(self.notebooks[lesson]) | _read(self.work(path.parent / lesson), _prose)
        return _read(path, _prose) <= known

    def extras(self, folder: Path) -> list[Path]:
        return [path for path in listing(folder) if path.name not in self._not_the_students]


def text_digest(path: Path) -> str:
    """Of the cells' text alone, so that opening or running a notebook does not change it."""
    try:
        content = json.dumps([(c.cell_type, c.source) for c in read_own(path).cells]).encode()
    except (ValueError, AttributeError, TypeError):
        content = path.read_bytes() if is_own(path, path.parent) else b""
    return hashlib.sha256(content).hexdigest()


def _read(path: Path, facts: Callable[[Notebook], set[str]]) -> set[str]:
    """A file that is no notebook has none."""
    try:
        return facts(read_own(path))
    except (ValueError, AttributeError, TypeError):
        return set()


def _prose(notebook: Notebook) -> set[str]:
    return {line for cell in notebook.cells if cell.cell_type != "code" for line in lines_of(cell)}


def _exercises(notebook: Notebook) -> set[str]:
    return {number for cell in notebook.cells for number in exercises_checked(cell)}


def _without_answers(path: Path) -> Notebook:
    """The teacher's source, for when the release has gone."""
    notebook = publishing.read(path)
    for cell in filter(is_answer, notebook.cells):
        cell.source = ""
    return notebook
