"""Generating the students' notebooks: an exercise keeps its blank."""

from nbgrader.preprocessors import ClearSolutions

from psc.course import publishing
from psc.course.marking.cells import Cell, Resources


class KeepBlanks(ClearSolutions):
    """Leaves an exercise's `...` for the student, and still clears a teacher's own solutions."""

    def preprocess_cell(
        self, cell: Cell, resources: Resources, cell_index: int
    ) -> tuple[Cell, Resources]:
        if publishing.tagged(cell, "exercise") and self.begin_solution_delimeter not in cell.source:
            return cell, resources
        return super().preprocess_cell(cell, resources, cell_index)
