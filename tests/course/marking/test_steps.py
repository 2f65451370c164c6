"""psc's steps join a teacher's own settings, or marking stops."""

import os
import subprocess
import sys

import pytest
from nbgrader.converters import Autograde
from traitlets.config import Config

from psc.course.marking import configure

OWN = """
from pathlib import Path
from nbgrader.converters import Autograde
from nbgrader.plugins import ExportPlugin
from nbgrader.preprocessors import NbGraderPreprocessor

class Step(NbGraderPreprocessor):
    def preprocess(self, nb, resources):
        Path("step").touch()
        return nb, resources

class Table(ExportPlugin):
    def export(self, gradebook):
        Path("table").touch()

c.Autograde.pre_convert_hook = lambda **facts: Path("hook").touch()
c.ExportApp.plugin_class = Table
"""
LISTS = [
    "c.Autograde.autograde_preprocessors.append(Step)",
    "c.Autograde.autograde_preprocessors = [*Autograde.autograde_preprocessors.default(), Step]",
]
EXPORTER = """
from nbconvert.exporters import NotebookExporter
c.Autograde.exporter_class = type("Mine", (NotebookExporter,), {})
"""


def before(course, lines):
    path = course.root / "nbgrader_config.py"
    path.write_text(f"{lines}\n{path.read_text()}")


def after(course, lines):
    course.configure(lines)


def marked_copy(course):
    return (course.root / "autograded/ann/week/lesson.ipynb").read_bytes()


@pytest.mark.parametrize("place", [before, after])
@pytest.mark.parametrize("steps", LISTS)
def test_a_teachers_own_settings_are_kept(marked, place, steps):
    place(marked, OWN + steps)
    marked.nbgrader("autograde", "week", "--force").nbgrader("export")
    assert all((marked.root / trace).exists() for trace in ("step", "hook", "table"))
    assert b"NoPoint" in marked_copy(marked)  # which psc's scoring writes


def test_psc_s_list_can_be_read_and_added_to(marked):
    after(marked, OWN + "c.Autograde.autograde_preprocessors += [Step]")
    marked.nbgrader("autograde", "week", "--force")
    assert (marked.root / "step").exists() and b"NoPoint" in marked_copy(marked)


def test_a_teachers_own_exporter_is_named(marked, capfd):
    before(marked, EXPORTER)
    marked.nbgrader("autograde", "week", "--force")
    assert "c.Autograde.exporter_class is not used" in capfd.readouterr().err
    after(marked, EXPORTER)
    (marked.root / "nbgrader_config.json").unlink()
    assert "exporter_class" in marked.nbgrader("autograde", "week", "--force", status=1).log


@pytest.mark.parametrize(
    ("command", "lines", "message"),
    [
        ("autograde", "c.Autograde.autograde_preprocessors = []", "nbgrader's own Execute"),
        ("generate_assignment", "c.GenerateAssignment.preprocessors = []", "own ClearSolutions"),
        ("autograde", "c.Execute.timeout = = 9", "nbgrader_config.py has an error"),
        ("generate_assignment", "import no_such_module", "nbgrader_config.py has an error"),
    ],
)
def test_without_its_steps_a_command_stops_and_changes_nothing(marked, command, lines, message):
    was = marked_copy(marked), marked.read()
    after(marked, lines)
    assert message in marked.nbgrader(command, "week", "--force", status=1).log
    assert (marked_copy(marked), marked.read()) == was


def test_an_nbgrader_that_lacks_a_setting_is_refused(monkeypatch):
    monkeypatch.setattr(Autograde, "class_traits", lambda **metadata: {})
    with pytest.raises(SystemExit, match=r"cannot be set up.*no setting Autograde\.exporter_class"):
        configure(Config())


def test_an_nbgrader_that_lacks_a_step_exits_with_an_error(marked):
    (marked.root / "nbgrader_config.json").unlink()  # as in a folder from an earlier release
    before(marked, "import nbgrader.preprocessors\nvars(nbgrader.preprocessors).pop('Execute', 0)")
    done = subprocess.run(
        [sys.executable, "-m", "nbgrader", "autograde", "week", "--force"],
        cwd=marked.root,
        env=os.environ | {"JUPYTER_CONFIG_DIR": str(marked.root.parent)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 1 and "psc's marking cannot be set up" in done.stderr


def test_a_mark_that_was_made_without_them_is_named(marked):
    settings = (marked.root / "nbgrader_config.py").read_text()
    (marked.root / "nbgrader_config.json").unlink()
    after(marked, "= a slip")
    marked.nbgrader("autograde", "week", "--force")
    (marked.root / "nbgrader_config.py").write_text(settings)
    assert "marked without psc's steps" in marked.export()["ann"]["problems"]
