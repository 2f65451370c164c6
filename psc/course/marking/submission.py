"""The first step of marking: whose work is taken up, and reading what they handed in."""

from functools import cache
from pathlib import Path
from typing import Any
from unittest.mock import patch

from nbconvert.exporters import NotebookExporter
from nbgrader import utils
from nbgrader.converters import Autograde, NbGraderException, base
from traitlets.config import Config

from psc.course.marking import stored
from psc.course.marking.assessment import assess, submission_of
from psc.course.marking.assignment import GUARD
from psc.course.marking.cells import Resources, is_graded, is_lesson
from psc.course.marking.confinement import Confinement
from psc.course.marking.copies import Homework, text_digest
from psc.course.marking.findings import Finding, Kind
from psc.course.marking.folders import is_own, is_readable, read_own
from psc.course.marking.hand_marks import remember_their_work
from psc.course.marking.mending import mend
from psc.course.marking.notes import disarm_markup
from psc.course.marking.written import point_to_written_work
from psc.course.publishing import replacing
from psc.datasets._cache import fetch


def prepare(homework: Homework, config: Config) -> None:
    """Raises unless the sandbox can be made, and the data is here: nothing is downloaded in it."""
    if not (guard := Path(homework.course.root, "nbgrader_config.json")).exists():
        with replacing(guard) as new:  # or a slip in the settings would leave the sandbox out
            new.write_text(GUARD, "utf-8")
    Confinement(config=config).require()
    for notebook in homework.notebooks.values():
        if dataset := notebook.metadata.get("psc", {}).get("data"):
            fetch(dataset)


class MendingExporter(NotebookExporter):
    """Mends a submission as it is read, and records what it held. The file is not changed."""

    parent: Autograde

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        converter = self.parent
        self._homework = cache(lambda name: Homework(converter.coursedir, name))
        names = {
            converter.init_single_notebook_resources(paths[0])["nbgrader"]["assignment"]
            for paths in converter.assignments.values()
        }
        try:
            for name in sorted(names):
                prepare(self._homework(name), converter.config)
        except (OSError, ValueError) as error:
            converter.log.error("%s\nNothing has been changed.", error)
            raise NbGraderException(str(error)) from error
        self._forced, self._is_to_be_marked = converter.force, converter.init_destination
        self._copy_as_usual = converter.init_assignment
        converter.init_destination, converter.init_assignment = self._take_up, self._copy

    def _take_up(self, name: str, student: str) -> bool:
        """nbgrader passes over a student who has a folder in autograded/, whatever it holds."""
        homework, self.parent.force = self._homework(name), self._forced
        with homework.gradebook() as gradebook:
            for assignment in (each for each in gradebook.assignments if each.name == name):
                if submission := submission_of(assignment, student):
                    remember_their_work(homework, submission)
                if not self._forced:
                    self.parent.force = assess(homework, assignment, student).needs_marking
        return self._is_to_be_marked(name, student)

    def _copy(self, name: str, student: str) -> None:
        """nbgrader would follow a link out of the student's folder."""

        def own_files(folder: str, ignored: list[str]) -> list[str]:
            found = utils.find_all_files(folder, ignored)
            return [path for path in found if is_own(Path(path), Path(folder))]

        with patch.object(base, "find_all_files", own_files):
            self._copy_as_usual(name, student)

    def from_filename(
        self, filename: str, resources: Any = None, **kw: Any
    ) -> tuple[Any, Resources]:
        path, ids = Path(filename), resources["nbgrader"]
        homework = self._homework(ids["assignment"])
        if path.parent != homework.folder("submitted", ids["student"]):
            return super().from_filename(filename, resources, **kw)
        master, work = homework.notebooks[path.name], homework.work(path)
        side_files = homework.side_files(path.parent)
        if is_lesson(master) or not is_readable(work):
            notebook, findings = mend(work, master)
        else:
            notebook, findings = read_own(work), []
            notebook.metadata[stored.UNFINISHED] = []
        given = {cell.source for cell in master.cells if not is_graded(cell)}
        for cell in (cell for cell in notebook.cells if cell.source in given):
            cell.metadata[stored.AS_GIVEN] = True
        disarm_markup(notebook, master)
        point_to_written_work(notebook, master, list(side_files))
        if work != path:
            text = f"It has no answers, so {work.name} was marked in its place."
            findings.append(Finding(Kind.MENDED, text))
        notebook.metadata.update({stored.DIGEST: text_digest(work), stored.SIDE_FILES: side_files})
        stored.store(notebook, findings)
        return self.from_notebook_node(notebook, resources, **kw)
