"""What nbgrader_config.py adds to nbgrader. The marks and the gradebook stay nbgrader's own.

As it comes, nbgrader gives up on all of a student's notebooks when one is damaged or kills its
kernel, and exports a plain 0. These plug-ins confine the loss, and say what happened.
"""

import csv
import os
import shlex
import sysconfig
from collections.abc import Iterator
from copy import deepcopy
from pathlib import Path
from typing import Any

from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbconvert.exporters import NotebookExporter
from nbformat.v4 import new_markdown_cell, new_output
from nbgrader.converters import Autograde, GenerateAssignment
from nbgrader.coursedir import CourseDirectory
from nbgrader.plugins import CsvExportPlugin
from nbgrader.preprocessors import ClearSolutions, Execute
from nbgrader.utils import has_failed, is_grade
from traitlets.log import get_logger

from psc.course import publishing
from psc.course.figures.outputs import SCRIPT, WIDGET_VIEW, about
from psc.course.marking.mending import grade_id, mend


def configure(c: Any) -> None:
    """Name the plug-ins in nbgrader's settings. They leave other courses' notebooks alone."""

    def swap(steps: Any, old: type, new: type) -> list[type]:
        return [new if step is old else step for step in steps.default()]

    def name_misplaced_files(assignment: str, student: str, notebooks: list[str]) -> None:
        course, folder = CourseDirectory(config=c), Path(notebooks[0]).parent
        name = folder.name if "*" in assignment else assignment
        for problem in _misplaced(folder, _folder(course, "source", ".", name)):
            get_logger().warning("%s: %s", folder, problem)

    c.GenerateAssignment.preprocessors = swap(
        GenerateAssignment.preprocessors, ClearSolutions, KeepBlanks
    )
    c.Autograde.autograde_preprocessors = swap(
        Autograde.autograde_preprocessors, Execute, ExecuteToTheEnd
    )
    c.Autograde.exporter_class = MendingExporter
    c.Autograde.pre_convert_hook = name_misplaced_files
    c.ExportApp.plugin_class = CsvWithProblems
    # nbgrader calls alembic by name, which fails if its environment has not been activated.
    if (scripts := sysconfig.get_path("scripts")) not in os.get_exec_path():
        os.environ["PATH"] = os.pathsep.join([*os.get_exec_path(), scripts])


class KeepBlanks(ClearSolutions):
    """Leaves an exercise's `...` for the student, and still clears a teacher's own solutions."""

    def preprocess_cell(self, cell: Any, resources: Any, cell_index: int) -> tuple[Any, Any]:
        if publishing.tagged(cell, "exercise") and self.begin_solution_delimeter not in cell.source:
            return cell, resources
        return super().preprocess_cell(cell, resources, cell_index)


class MendingExporter(NotebookExporter):
    """Mends a submission as it is read. The student's file is not changed."""

    parent: Any  # nbgrader's Autograde

    def from_filename(self, filename: str, resources: Any = None, **kw: Any) -> tuple[Any, Any]:
        course, path, ids = self.parent.coursedir, Path(filename), resources["nbgrader"]
        source = _folder(course, "source", ".", ids["assignment"]) / path.name
        submitted = _folder(course, "submitted", ids["student"], ids["assignment"])
        is_ours = source.exists() and _checks(master := publishing.read(source))
        if path.parent != submitted or not is_ours:
            return super().from_filename(filename, resources, **kw)
        notebook, problems = mend(path, master)
        notebook.metadata["psc_problems"] = problems
        return self.from_notebook_node(notebook, resources, **kw)


class ExecuteToTheEnd(Execute):
    """If a cell kills or jams the kernel, starts again without that cell."""

    def preprocess(self, nb: Any, resources: Any = None, km: Any = None) -> tuple[Any, Any]:
        self._ours = "psc_problems" in nb.metadata
        self._fatal: set[int] = set()
        if not self._ours:
            return super().preprocess(nb, resources, km)
        while True:
            self._running: int | None = None
            try:
                done, resources = super().preprocess(deepcopy(nb), resources, km)
                break
            except (DeadKernelError, CellTimeoutError):
                if self._running is None:
                    raise
                self._fatal.add(self._running)
        _drop_widgets(done)
        problems = done.metadata.psc_problems
        faults, errors = self._faults(done)
        if not problems and any(map(has_failed, _checks(done))):
            faults += errors[:1]  # later errors mostly follow from the first
        problems += faults
        ids = resources["nbgrader"]
        for problem in problems:
            self.log.warning("%s, %s.ipynb: %s", ids["student"], ids["notebook"], problem)
        if problems:
            notes = "".join(f"\n- {problem}" for problem in problems)
            done.cells.insert(0, new_markdown_cell(f"**Notes from the marking**\n{notes}"))
        return done, resources

    def preprocess_cell(self, cell: Any, resources: Any, index: int) -> tuple[Any, Any]:
        if index in self._fatal:
            return cell, resources
        self._running = index
        return super().preprocess_cell(cell, resources, index)

    def on_cell_executed(self, **kwargs: Any) -> None:
        # After exit() the kernel lives a moment longer, and a later cell would get the blame.
        payload = kwargs["execute_reply"]["content"].get("payload", [])
        if self._ours and any(item["source"] == "ask_exit" for item in payload):
            raise DeadKernelError("The cell called exit().")
        super().on_cell_executed(**kwargs)

    def _faults(self, notebook: Any) -> tuple[list[str], list[str]]:
        """Fails each cell that came to no proper end. Says which did so, and which raised."""
        faults, errors = [], []
        checks = {cell.id for cell in _checks(notebook)}
        for index, cell in enumerate(notebook.cells):
            name, outputs = grade_id(cell), cell.get("outputs", [])
            where = f"Cell {name}" if name else f"The cell that starts {cell.source.strip()[:40]!r}"
            raised = {output.ename: output.evalue for output in outputs if "ename" in output}
            passed = any(output.get("metadata", {}).get("psc") == "passed" for output in outputs)
            if index in self._fatal:
                fault = f"{where} killed or jammed the kernel, and was left out."
            elif "CellTimeoutError" in raised:  # its traceback may quote the reference answer
                fault = f"{where} was stopped at the time limit, {self.timeout} seconds."
            elif cell.id in checks and not passed and not has_failed(cell):
                fault = (
                    f"{where} gave no verdict: `check` was replaced, or the kernel's psc is old."
                )
            else:
                errors += [
                    f"{where} raised {kind}({text!r:.120})." for kind, text in raised.items()
                ]
                continue
            cell.outputs = [new_output("error", ename="Stopped", evalue=fault, traceback=[fault])]
            faults.append(fault)
        return faults, errors


class CsvWithProblems(CsvExportPlugin):
    """nbgrader's table of grades, with a last column that says why a mark may be too low."""

    def export(self, gradebook: Any) -> None:
        super().export(gradebook)
        course, problems = self.parent.coursedir, {}
        # The folders too: a student with no notebook in theirs never reaches the gradebook.
        folders = Path(course.root, course.submitted_directory).glob("*")
        students = {s.id for s in gradebook.students} | {f.name for f in folders if f.is_dir()}
        for name in map(str, self.assignment or [a.name for a in gradebook.assignments]):
            for student in map(str, self.student or sorted(students)):
                problems[name, student] = self._problems(name, student)
        path = Path(self.to or "grades.csv")
        with path.open(newline="") as file:
            head, *rows = csv.reader(file)
        with path.open("w", newline="", errors="replace") as file:
            table = csv.writer(file, lineterminator="\n")
            table.writerow([*head, "problems"])
            key = head.index("assignment"), head.index("student_id")
            table.writerows([*r, problems.get((r[key[0]], r[key[1]]), "")] for r in rows)

    def _problems(self, name: str, student: str) -> str:
        course = self.parent.coursedir
        submitted, marked = (_folder(course, s, student, name) for s in ("submitted", "autograded"))
        if not submitted.is_dir():
            found = [f"Nothing is in {os.path.relpath(submitted, course.root)}."]
            if not any(submitted.parent.glob("*.ipynb")):
                return found[0]
            found.append("Move the notebooks there from the folder above.")
        else:
            source = _folder(course, "source", ".", name)
            found = list(_misplaced(submitted, source))
            for file in sorted(path.name for path in source.glob("*.ipynb")):
                notes = _notes(submitted / file, marked / file)
                found += [f"{file}: {' '.join(notes)}"] if notes else []
        if found:
            command = ["nbgrader", "autograde", name, "--student", student, "--force"]
            again = f"To mark it again: {shlex.join(command)}"
            self.log.warning("%s, %s:\n  %s", student, name, "\n  ".join([*found, again]))
        return " ".join(found)


def _folder(course: Any, step: str, student: str, assignment: str) -> Path:
    return Path(course.format_path(getattr(course, f"{step}_directory"), student, assignment))


def _misplaced(submitted: Path, source: Path) -> Iterator[str]:
    wanted = {path.name for path in source.glob("*.ipynb")}
    given = {path.name for path in submitted.iterdir()}
    for name in sorted(wanted - given):
        yield f"{name} is missing, and scores 0. Ask for it, or give it that name and place."
    for name in sorted(given - wanted):
        if ".ipynb" in name and not name.startswith("."):
            yield f"{name} was not marked. If it is the work, rename it to the name that was set."


def _notes(submitted: Path, marked: Path) -> list[str]:
    if not submitted.exists():
        return []
    if not marked.exists():
        return ["It has not been marked."]
    if submitted.stat().st_mtime > marked.stat().st_mtime:
        return ["It has changed since it was marked."]
    return publishing.read(marked).metadata.get("psc_problems", [])


def _checks(notebook: Any) -> list[Any]:
    return [cell for cell in notebook.cells if is_grade(cell) and publishing.tagged(cell, "check")]


def _drop_widgets(notebook: Any) -> None:
    """Feedback has no kernel behind it: keep each widget's still picture, and no more."""
    notebook.metadata.pop("widgets", None)
    for cell in notebook.cells:
        for output in list(cell.get("outputs", [])):
            data = output.get("data", {})
            live = [data.pop(kind) for kind in (WIDGET_VIEW, SCRIPT) if kind in data]
            if about(output).get("note") or (live and data.keys() <= {"text/plain"}):
                cell.outputs.remove(output)
