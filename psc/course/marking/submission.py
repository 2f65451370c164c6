"""The first step of marking: reading what a student handed in."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from nbconvert.exporters import NotebookExporter
from nbgrader.api import Gradebook
from nbgrader.coursedir import CourseDirectory
from traitlets.log import get_logger

from psc.course import publishing
from psc.course.marking import stored
from psc.course.marking.cells import is_lesson
from psc.course.marking.copies import HandedOut, text_digest
from psc.course.marking.folders import folder_of
from psc.course.marking.hand_marks import remember_their_work
from psc.course.marking.mending import mend
from psc.course.marking.notes import disarm_markup
from psc.course.marking.written import point_to_written_work


class MendingExporter(NotebookExporter):
    """Mends a submission as it is read, and records what it held. The file is not changed."""

    parent: Any  # nbgrader's Autograde

    def __init__(self, **kwargs: Any) -> None:
        """Runs before nbgrader deletes any marked notebook, to mark it again."""
        super().__init__(**kwargs)
        course = self.parent.coursedir
        self._handed_out = cache(lambda assignment: HandedOut(course, assignment))
        found = [
            self.parent.init_single_notebook_resources(paths[0])["nbgrader"]
            for paths in self.parent.assignments.values()
        ]
        chosen = {(ids["assignment"], ids["student"]) for ids in found}
        with Gradebook(course.db_url, course.course_id) as gradebook:
            for assignment in gradebook.assignments:
                for submission in assignment.submissions:
                    if (assignment.name, submission.student.id) in chosen:
                        remember_their_work(course, submission, self._handed_out(assignment.name))
        self._forced, self._is_to_be_marked = self.parent.force, self.parent.init_destination
        self.parent.init_destination = self._take_up

    def _take_up(self, assignment: str, student: str) -> bool:
        """nbgrader passes over a student who has a folder in autograded/, however far it got."""
        folder = folder_of(self.parent.coursedir, "autograded", student, assignment)
        names = {Path(path).name for path in self.parent.notebooks}
        names &= self._handed_out(assignment).notebooks.keys()
        self.parent.force = self._forced or not all(stored.marked_copy(folder / n) for n in names)
        return self._is_to_be_marked(assignment, student)

    def from_filename(self, filename: str, resources: Any = None, **kw: Any) -> tuple[Any, Any]:
        course, path, ids = self.parent.coursedir, Path(filename), resources["nbgrader"]
        if path.parent != folder_of(course, "submitted", ids["student"], ids["assignment"]):
            return super().from_filename(filename, resources, **kw)
        handed_out = self._handed_out(ids["assignment"])
        master, work = handed_out.notebooks.get(path.name), handed_out.work(path)
        side_files = handed_out.side_files(path.parent)
        if master and is_lesson(master):
            notebook, problems = mend(work, master)
            disarm_markup(notebook, master)
        else:
            notebook, problems = publishing.read(work), []
            notebook.metadata[stored.UNFINISHED] = stored.reading()
        if master:
            point_to_written_work(notebook, master, list(side_files))
        if work != path:
            problems.append(f"It has no answers, so {work.name} was marked in its place.")
        notebook.metadata.update({stored.DIGEST: text_digest(work), stored.SIDE_FILES: side_files})
        notebook.metadata[stored.NOTES] = problems
        return self.from_notebook_node(notebook, resources, **kw)


def name_misplaced_files(c: Any) -> Callable[..., None]:
    """A hook that warns of them, before nbgrader gives up on a folder with no known notebook."""

    def hook(assignment: str, student: str, notebooks: list[str]) -> None:
        course, folder = CourseDirectory(config=c), Path(notebooks[0]).parent
        handed_out = HandedOut(course, folder.name if "*" in assignment else assignment)
        missing, unmarked = handed_out.misplaced(folder, handed_out.notebooks)
        for problem in missing + unmarked:
            get_logger().warning("%s: %s", folder, problem)

    return hook
