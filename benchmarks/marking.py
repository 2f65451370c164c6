"""Marking a class with one command, beside nbgrader's three. Each is timed as a teacher runs it."""

import csv
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat

from benchmarks.common import header, row
from psc.course import publishing
from psc.course.marking.assignment import write_assignment

LESSON = Path(__file__).parents[1] / "notebooks/04_projection.ipynb"
STUDENTS = 16
MARK = ["psc.course", "mark", ".", "--name", "week"]
THREE = [
    ["nbgrader", *words.split()] for words in ("autograde week", "generate_feedback week", "export")
]


def a_class() -> None:
    header(f"{STUDENTS} students, lesson 04", "seconds", "points given")
    with TemporaryDirectory() as scratch:
        first = _handed_in(Path(scratch, "first"))
        second = shutil.copytree(first, Path(scratch, "second"))
        _time("nbgrader's `autograde`, `generate_feedback` and `export`", first, THREE)
        _time("`mark`", second, [MARK])
        _time("`mark` again, with nothing left to do", second, [MARK])


def _handed_in(folder: Path) -> Path:
    """Simulated students, who copy the worked solutions. Half of them leave one out."""
    write_assignment(folder, "week", [LESSON])
    _run(folder, ["nbgrader", "generate_assignment", "week"])
    solutions = [c for c in publishing.read(LESSON).cells if publishing.tagged(c, "solution")]
    for student in range(STUDENTS):
        work = publishing.read(folder / "release/week" / LESSON.name)
        blanks = [cell for cell in work.cells if publishing.tagged(cell, "exercise")]
        for at, (blank, solution) in enumerate(zip(blanks, solutions, strict=True)):
            if at != student % (2 * len(blanks)):
                blank.source = "\n".join(re.findall(r"```python\n(.*?)```", solution.source, re.S))
        (place := folder / f"submitted/student{student}/week").mkdir(parents=True)
        nbformat.write(work, place / LESSON.name)
    return folder


def _time(name: str, folder: Path, commands: list[list[str]]) -> None:
    began = time.perf_counter()
    for command in commands:
        _run(folder, command)
    took = time.perf_counter() - began
    with (folder / "grades.csv").open(encoding="utf-8-sig") as file:
        row(name, f"{took:.0f}", sum(float(line["score"]) for line in csv.DictReader(file)))


def _run(folder: Path, command: list[str]) -> None:
    subprocess.run([sys.executable, "-m", *command], cwd=folder, check=True, capture_output=True)
