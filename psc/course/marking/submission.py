"""The first step of marking: reading what a student handed in."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from nbconvert.exporters import NotebookExporter
from nbgrader.coursedir import CourseDirectory
from traitlets.log import get_logger

from psc.course import publishing
from psc.course.marking.cells import is_check
from psc.course.marking.folders import folder_of, misplaced
from psc.course.marking.mending import mend
from psc.course.marking.notes import disarm_markup
from psc.course.marking.stale_marks import digest


class MendingExporter(NotebookExporter):
    """Mends a submission as it is read, and records what it held. The file is not changed.

    The later steps know a lesson by the `psc_problems` in its metadata, and add to that list.
    """

    parent: Any  # nbgrader's Autograde

    def from_filename(self, filename: str, resources: Any = None, **kw: Any) -> tuple[Any, Any]:
        course, path, ids = self.parent.coursedir, Path(filename), resources["nbgrader"]
        if path.parent != folder_of(course, "submitted", ids["student"], ids["assignment"]):
            return super().from_filename(filename, resources, **kw)
        if master := handed_out(course, ids["assignment"], path.name):
            notebook, problems = mend(path, master)
            disarm_markup(notebook, master)
            notebook.metadata["psc_problems"] = problems
        else:
            notebook = publishing.read(path)
        notebook.metadata["psc_digest"] = digest(path)
        return self.from_notebook_node(notebook, resources, **kw)


def handed_out(course: Any, assignment: str, name: str) -> Any:
    """The notebook as the students got it, or None if it has no check of the course's."""
    released, source = (folder_of(course, s, ".", assignment) / name for s in ("release", "source"))
    if released.exists():
        master = publishing.read(released)
    elif source.exists():
        master = publishing.read(source)
        for cell in master.cells:
            if cell.metadata.get("nbgrader", {}).get("solution"):
                cell.source = ""  # it may hold the teacher's answer
    else:
        return None
    return master if any(map(is_check, master.cells)) else None


def name_misplaced_files(c: Any) -> Callable[..., None]:
    """A hook that warns of them, before nbgrader gives up on a folder with no known notebook."""

    def hook(assignment: str, student: str, notebooks: list[str]) -> None:
        course, folder = CourseDirectory(config=c), Path(notebooks[0]).parent
        source = folder_of(course, "source", ".", folder.name if "*" in assignment else assignment)
        for problem in misplaced(folder, {path.name for path in source.glob("*.ipynb")}):
            get_logger().warning("%s: %s", folder, problem)

    return hook
