"""Generating the students' notebooks: an exercise keeps its blank."""

from typing import Any

from nbgrader.preprocessors import ClearSolutions

from psc.course import publishing


class KeepBlanks(ClearSolutions):
    """Leaves an exercise's `...` for the student, and still clears a teacher's own solutions."""

    def preprocess_cell(self, cell: Any, resources: Any, cell_index: int) -> tuple[Any, Any]:
        if publishing.tagged(cell, "exercise") and self.begin_solution_delimeter not in cell.source:
            return cell, resources
        return super().preprocess_cell(cell, resources, cell_index)
