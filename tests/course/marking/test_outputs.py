"""Feedback stays small, and the output that decides a point is never lost."""

import json

import pytest
from nbformat.v4 import new_code_cell, new_notebook, new_output

from psc.course.marking.outputs import BoundOutput

LONG = "x" * 300_000
FLOODS = {
    "lines": lambda: [new_output("stream", text="x\n") for _ in range(700)],
    "one line": lambda: [new_output("stream", text=LONG)],
    "tables": lambda: [new_output("display_data", {"text/html": LONG[:999]}) for _ in range(50)],
    "values": lambda: [new_output("execute_result", {"text/plain": LONG})],
    "errors": lambda: [new_output("error", ename="E", evalue=LONG, traceback=[LONG] * 3)],
    "a picture": lambda: [new_output("display_data", {"image/png": LONG * 10})],
}


def bounded(*outputs):
    cells = [new_code_cell(outputs=each) for each in outputs]
    marks = {"grade_id": "check", "grade": True}
    check = new_code_cell(metadata={"tags": ["check"], "nbgrader": marks})  # makes it a lesson
    notebook = new_notebook(cells=[*cells, check])
    return [cell.outputs for cell in BoundOutput().preprocess(notebook, {})[0].cells[:-1]]


def failure():
    return new_output("error", ename="NoPoint", evalue="Not yet.", traceback=["Not yet."])


@pytest.mark.parametrize("flood", FLOODS.values(), ids=FLOODS)
def test_a_flood_is_cut_and_says_so(flood):
    alone, before_a_verdict = bounded(flood(), [*flood(), failure()])
    for outputs in (alone, before_a_verdict):
        assert len(text := json.dumps(outputs)) < 30_000 and "truncated" in text
    assert before_a_verdict[-1] == failure()


def test_ordinary_pictures_stay_until_the_notebook_is_full():
    def pictures():
        return [*(new_output("display_data", {"image/png": LONG}) for _ in range(5)), failure()]

    cells = bounded(*(pictures() for _ in range(12)))
    assert cells[0] == pictures() and cells[-1][-1] == failure()
    assert len(json.dumps(cells)) < 10_100_000
