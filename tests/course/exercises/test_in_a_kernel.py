"""What a learner sees in a real kernel, on straying from a lesson."""

import re
import subprocess

import pytest
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_notebook

from psc.course import check
from psc.course.exercises.asserts import ADVICE

EXPLAINED = {
    "from psc.course import check": False,
    "assert 1 > 2": True,
    "def claim():\n    assert False\nclaim()": True,
    "assert False, 'its own cause'": False,
    "exec('assert False', {'__name__': 'a_library'})": False,
    "1 / 0": False,
    "if (": False,
}


@pytest.mark.parametrize("marking", [False, True])
def test_a_bare_assert_in_the_notebook_is_explained_and_still_fails(monkeypatch, marking):
    if marking:
        monkeypatch.setenv("NBGRADER_EXECUTION", "autograde")
    notebook = new_notebook(cells=[new_code_cell(code) for code in EXPLAINED])
    NotebookClient(notebook, kernel_name="python3", allow_errors=True).execute()
    for cell in notebook.cells[1:]:
        error, *notes = cell.outputs
        assert error.output_type == "error"
        expected = [ADVICE] * (EXPLAINED[cell.source] and not marking)
        assert [note.data["text/markdown"] for note in notes] == expected


def test_a_failed_assert_of_a_check_shows_the_checks_advice_and_only_there():
    wrong = check("4.1", 0.64).message
    notes = {
        "from psc.course import check\nearlier = check('4.1', 0.64)": [],
        "assert 1 > 2": [ADVICE],
        "assert check('4.1', 0.64)": [wrong],
        "assert check('4.1', 0.64).passed, 'a cause'": [wrong],
        "assert earlier": [wrong],
        "assert check('4.1', 0.8)\nassert 1 > 2": [ADVICE],
    }
    notebook = new_notebook(cells=[new_code_cell(code) for code in notes])
    NotebookClient(notebook, kernel_name="python3", allow_errors=True).execute()
    for cell in notebook.cells:
        shown = [o.data.get("text/markdown", o.data["text/plain"]) for o in cell.outputs[1:]]
        assert shown == notes[cell.source], cell.source


def test_the_command_for_a_fresh_copy_works_from_the_renamed_notebook(tmp_path):
    lesson = tmp_path / "notebooks/case_studies/NAME.ipynb"
    lesson.parent.mkdir(parents=True)
    lesson.write_text("as it was")
    for command in (["init", "--quiet"], ["add", "."]):
        subprocess.run(["git", *command], cwd=tmp_path, check=True)
    lesson.rename(lesson.with_stem("mine"))
    notebook = new_notebook(cells=[new_code_cell(re.search("`(!git .*?)`", ADVICE)[1])])
    NotebookClient(notebook, kernel_name="python3").execute(cwd=lesson.parent)
    assert lesson.read_text() == "as it was"


def test_a_check_quotes_the_learners_line_that_raised():
    cells = [
        "import numpy as np\nfrom psc.course import check",
        "def helper(A):\n    return np.linalg.inv(A)",
        "check('0.1', lambda A: helper(A))",
        "check('6.3', lambda Y, n: helper(Y[0, :, 0]))",
        "check('6.3', lambda Y, n: (Y[0], Y))",
    ]
    notebook = new_notebook(cells=[new_code_cell(code) for code in cells])
    NotebookClient(notebook, kernel_name="python3").execute()
    *raised, pair = (cell.outputs[0].data["text/plain"] for cell in notebook.cells[2:])
    assert all("this line: `return np.linalg.inv(A)`" in message for message in raised)
    assert "the form that the exercise asks for" in pair
