"""A course folder with a tiny lesson, worked by the real nbgrader within this process."""

import csv
import io
import json
import logging
import os
import shutil
import subprocess
import sys
import time
import zipfile
from contextlib import chdir, redirect_stdout

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from nbgrader.api import Gradebook
from nbgrader.apps import NbGraderApp

from psc.course import publishing
from psc.course.__main__ import main
from psc.course.marking.assignment import write_assignment
from psc.course.marking.cells import grade_id
from psc.course.marking.confinement import try_the_sandbox


class Course:
    """Its assignment is `week`. The answer to Exercise 4.1 is called `answer_4_1`."""

    SETTINGS = ""

    def __init__(self, root):
        self.root, self.log = root, ""
        (root.parent / "nbgrader_config.py").write_text(self.SETTINGS)  # as if in ~/.jupyter

    def set(self, **lessons):
        """Each keyword names a notebook, and lists its exercises."""
        for name, numbers in lessons.items():
            cells = [
                new_markdown_cell("<b>Lesson</b>"),
                new_code_cell("from psc.course import check"),
            ]
            for number in numbers:
                answer = f"answer_{number.replace('.', '_')}"
                cells += [
                    new_code_cell(f"{answer} = ...", metadata={"tags": ["exercise"]}),
                    new_code_cell(f'check("{number}", {answer})', metadata={"tags": ["check"]}),
                ]
            nbformat.write(new_notebook(cells=cells), path := self.root.parent / f"{name}.ipynb")
            write_assignment(self.root, "week", [path])
        return self

    def configure(self, lines):
        with (self.root / "nbgrader_config.py").open("a", encoding="utf-8") as file:
            file.write(f"\n{lines}\n")

    def nbgrader(self, *words, status=0):
        """Run a command. Its warnings and errors are left in `log`."""
        app, handler, said = NbGraderApp.instance(), logging.Handler(logging.WARNING), []
        handler.emit = lambda record: said.append(record.getMessage())
        with chdir(self.root), pytest.MonkeyPatch.context() as patch:
            patch.setenv("JUPYTER_CONFIG_DIR", str(self.root.parent))
            patch.setattr("sys.path", list(sys.path))
            try:
                app.initialize([*words, "--log-level=WARN"])
                app.subapp.log.addHandler(handler)
                app.subapp.start()
                code = 0
            except SystemExit as stop:
                code = stop.code
            finally:
                app.subapp.log.removeHandler(handler)
                app.reset()
        self.log = "\n".join(said)
        assert code == status, self.log
        return self

    def read(self, step="release", name="lesson"):
        return publishing.read(self.root / step / "week" / f"{name}.ipynb")

    def write(self, notebook, step="source", name="lesson"):
        (path := self.root / step / "week" / f"{name}.ipynb").parent.mkdir(
            parents=True, exist_ok=True
        )
        path.write_text(json.dumps(notebook), encoding="utf-8")
        return path

    def hand_in(self, student, notebook, name="lesson"):
        return self.write(notebook, f"submitted/{student}", name)

    def work(self, name="lesson", **answers):
        """The release, with answers such as ``answer_4_1=0.8``."""
        work = self.read(name=name)
        for label, answer in answers.items():
            self.cell(work, label.replace("_", "-", 1)).source = f"{label} = {answer}"
        return work

    def download(self, name, files, day=1):
        """Save a platform's zip, as made on that day. Each file is text, bytes or a notebook."""
        (folder := self.root / "downloaded/week/archive").mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(self.zipped(files, day))
        os.utime(folder / name, (1e9 + 86400 * day,) * 2)
        return self

    def collect(self):
        return self.nbgrader("zip_collect", "week", "--force")

    def mark_by_hand(self, student, cell, score, notebook="lesson"):
        """As Formgrader does, for a new mark or for its Resolve button."""
        with self.gradebook() as book:
            grade = book.find_grade(cell, notebook, "week", student)
            grade.manual_score, grade.needs_manual_grade = score, False
            book.db.commit()

    def hand_back(self, sheet, *options):
        """The rows of marks.csv, and the pages of feedback.zip. The report is left in `log`."""
        path, returned = self.root.parent / "sheet.csv", self.root / "returned/week"
        with path.open("w", encoding="utf-8-sig", newline="") as file:
            csv.writer(file).writerows(sheet)
        with redirect_stdout(said := io.StringIO()), pytest.MonkeyPatch.context() as patch:
            patch.setenv("JUPYTER_CONFIG_DIR", str(self.root.parent))
            main(["hand-back", str(self.root), "--name=week", str(path), *options])
        self.log = said.getvalue()
        with (returned / "marks.csv").open(encoding="utf-8-sig", newline="") as file:
            rows = list(csv.reader(file))
        with zipfile.ZipFile(returned / "feedback.zip") as archive:
            return rows, {name: archive.read(name).decode() for name in archive.namelist()}

    def start(self, *options):
        """`mark`, in a process of its own."""
        command = [sys.executable, "-m", "psc.course", "mark", self.root, "--name=week", *options]
        environment = os.environ | {"JUPYTER_CONFIG_DIR": str(self.root.parent)}
        pipes = dict(stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8")
        return subprocess.Popen(command, env=environment, start_new_session=True, **pipes)

    def mark(self, *options, status=0):
        """Run `mark`. All that it prints is left in `log`."""
        self.log = (process := self.start(*options)).communicate()[0]
        assert process.returncode == status and "Traceback" not in self.log, self.log
        return self

    def gradebook(self):
        return Gradebook(f"sqlite:///{self.root / 'gradebook.db'}", "psc")

    def points(self, student):
        with self.gradebook() as book:
            notebooks = book.find_submission("week", student).notebooks
            return {grade.name: grade.score for each in notebooks for grade in each.grades}

    def export(self, *options):
        return self.nbgrader("export", *options).grades()

    def grades(self):
        """The rows of grades.csv as it stands, by student."""
        with (self.root / "grades.csv").open(encoding="utf-8-sig", newline="") as file:
            rows = list(csv.DictReader(file))
        assert len({row["student_id"] for row in rows}) == len(rows)
        return {row["student_id"]: row for row in rows}

    def feedback(self, student, name="lesson"):
        return (self.root / "feedback" / student / "week" / f"{name}.html").read_text("utf-8")

    def copy(self, root):
        return Course(shutil.copytree(self.root, root))

    @staticmethod
    def zipped(files, day=1):
        with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
            for name, text in files.items():
                entry = zipfile.ZipInfo(name, time.gmtime(1e9 + 86400 * day)[:6])
                archive.writestr(entry, json.dumps(text) if isinstance(text, dict) else text)
        return content.getvalue()

    @staticmethod
    def cell(notebook, name):
        return next(cell for cell in notebook.cells if grade_id(cell) == name)

    @staticmethod
    def own(name, source, points=1, kind="test"):
        """A teacher's own cell: a test, a question in Markdown, a task, or a solution in code."""
        marks = dict(schema_version=3, grade_id=name, task=kind == "task")
        marks |= dict(grade=kind in ("test", "question"), solution=kind in ("question", "solution"))
        marks |= dict(locked=kind in ("test", "task"), points=points)
        new = new_code_cell if kind in ("test", "solution") else new_markdown_cell
        return new(source, metadata={"nbgrader": marks})


@pytest.fixture(scope="session", autouse=True)
def no_sandbox():
    """Why there is none here, if that is so. The tests' own notebooks are then run without it."""
    with pytest.MonkeyPatch.context() as patch:
        try:
            try_the_sandbox()
        except ValueError as error:
            patch.setattr(Course, "SETTINGS", "c.Confinement.enabled = False")
            yield str(error)
        else:
            yield None


@pytest.fixture(scope="session")
def new_course(tmp_path_factory):
    """Makes courses. They start from one empty gradebook, which is slow to make."""
    empty = tmp_path_factory.mktemp("empty") / "course"
    Course(empty).set(lesson=["4.1"]).nbgrader("export")

    def make(**lessons):
        (root := tmp_path_factory.mktemp("teacher") / "my course").mkdir(0o700)
        shutil.copy(empty / "gradebook.db", root)
        return Course(root).set(**lessons)

    return make


@pytest.fixture(scope="session")
def marked_once(new_course):
    course = new_course(lesson=["4.1", "4.4"]).nbgrader("generate_assignment", "week")
    work = course.read()
    course.cell(work, "answer-4_1").source = "answer_4_1 = 0.8"
    course.hand_in("ann", work)
    return course.nbgrader("autograde", "week")


@pytest.fixture
def marked(marked_once, tmp_path):
    """A course in which ann has been marked: she has 4.1 right, and has left 4.4 blank."""
    return marked_once.copy(tmp_path / "course")
