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
from psc.course.marking.cells import is_lesson
from psc.course.marking.copies import HandedOut
from psc.course.marking.folders import folder_of
from psc.course.marking.hand_marks import remember_their_work
from psc.course.marking.mending import mend
from psc.course.marking.notes import disarm_markup
from psc.course.marking.stale_marks import digest
from psc.course.marking.written import point_to_written_work


class MendingExporter(NotebookExporter):
    """Mends a submission as it is read, and records what it held. The file is not changed.

    The later steps add to the list `psc_problems` in the notebook's metadata.
    """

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
        if master:
            point_to_written_work(notebook, master, list(side_files))
        if work != path:
            problems.append(f"It has no answers, so {work.name} was marked in its place.")
        notebook.metadata.update(psc_problems=problems, psc_digest=digest(work))
        notebook.metadata["psc_side_files"] = side_files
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
