"""Generating an assignment again after an edit, without losing what was released or marked."""

from pathlib import Path
from typing import Any

import nbformat
from nbconvert.exporters import NotebookExporter
from nbgrader.api import Assignment, Comment, Grade, Gradebook, MissingEntry
from nbgrader.converters import GenerateAssignment, NbGraderException
from nbgrader.preprocessors import SaveCells
from nbgrader.utils import is_grade, is_solution, is_task

from psc.course.marking.cells import Notebook, grade_id


class RehearsingExporter(NotebookExporter):
    """With --force, nbgrader deletes the release before it knows that it can write another.

    It makes its exporter just before that. So this one first tries every step but the saving.
    """

    parent: GenerateAssignment

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        if not self.parent.force:
            return
        for folder, notebooks in self.parent.assignments.items():
            try:
                self._rehearse(notebooks)
            except Exception as error:
                self.log.error("%s: %s\nNothing has been changed.", Path(folder), error)
                raise NbGraderException(str(error)) from error

    def _rehearse(self, paths: list[str]) -> None:
        converter, course = self.parent, self.parent.coursedir
        exporter, generated = NotebookExporter(parent=converter), {}
        for step in converter.preprocessors:
            if not is_a(step, SaveCells):
                exporter.register_preprocessor(step)
        for path in paths:
            resources = converter.init_single_notebook_resources(path)
            text, _ = exporter.from_filename(path, resources=resources)
            generated[Path(path).stem] = nbformat.reads(text, as_version=4)
        if converter.no_database:
            return
        with Gradebook(course.db_url, course.course_id) as gradebook:
            for assignment in gradebook.assignments:
                is_this = assignment.name == resources["nbgrader"]["assignment"]
                if is_this and assignment.submissions:
                    _refuse_losses(assignment, generated, whole=course.notebook_id == "*")


def _refuse_losses(assignment: Assignment, generated: dict[str, Notebook], whole: bool) -> None:
    """Raises if the new notebooks have no place for marks that have been given."""
    known = {notebook.name: notebook for notebook in assignment.notebooks}
    if odd := (generated.keys() ^ known.keys() if whole else generated.keys() - known.keys()):
        raise ValueError(
            f"Marking has begun, so {min(odd)}.ipynb cannot be added, removed or renamed. Undo "
            "that, and set any new notebook as another assignment."
        )
    for name, notebook in generated.items():
        for cells, is_of_kind in [
            (known[name].grade_cells, is_grade),
            (known[name].solution_cells, is_solution),
            (known[name].task_cells, is_task),
            (known[name].source_cells, grade_id),
        ]:
            kept = {grade_id(cell) for cell in notebook.cells if is_of_kind(cell)}
            if lost := {cell.name for cell in cells} - kept:
                raise ValueError(
                    f"Marking has begun, so cell {min(lost)} must stay in {name}.ipynb, with its "
                    "id and its kind. To stop it counting, give it 0 points."
                )


class SaveAddedCells(SaveCells):
    """nbgrader refuses new cells once there are marks. This makes room for them in each mark."""

    def _create_notebook(self, nb: Notebook) -> None:
        book, where = self.gradebook, (self.notebook_id, self.assignment_id)
        try:
            notebook = book.find_notebook(*where)
        except MissingEntry:
            return super()._create_notebook(nb)
        kinds = [
            (self.new_grade_cells, notebook.grade_cells, book.add_grade_cell, [Grade]),
            (self.new_solution_cells, notebook.solution_cells, book.add_solution_cell, [Comment]),
            (self.new_task_cells, notebook.task_cells, book.add_task_cell, [Grade, Comment]),
            (self.new_source_cells, notebook.source_cells, book.add_source_cell, []),
        ]
        for new, old, add, records in kinds if notebook.submissions else []:
            known = {cell.name for cell in old}
            for name in (name for name in new if name not in known):
                cell = add(name, *where, **new[name])
                for submission in notebook.submissions:
                    book.db.add_all(kind(cell_id=cell.id, notebook=submission) for kind in records)
                book.db.commit()
        return super()._create_notebook(nb)


def is_a(step: object, kind: type) -> bool:
    """nbgrader takes a step as a class or as an instance."""
    return issubclass(step, kind) if isinstance(step, type) else isinstance(step, kind)
