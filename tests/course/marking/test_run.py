"""A cell that never ends, or that ends the kernel, costs only the exercises that need it."""

import re

import pytest

# Only an endless loop meets a short limit, so a slow machine changes nothing.
SHORT_LIMIT = """
def limit(cell):
    return 2 if "while True" in cell.source or "4.2" in cell.source else None
c.Execute.timeout_func = limit
"""
JAM = "import signal\nsignal.signal(signal.SIGINT, signal.SIG_IGN)\nwhile True: pass"
ANSWERS = {
    "4_1": "exit()",
    "0_1": "import os\ndef answer_0_1(A): os._exit(1)",
    "5_2": JAM,
    "7_2": "while True: print('again')",
    "4_2": "def answer_4_2(alpha, Y):\n    while 1: pass",
    "4_4": "answer_4_4 = 8",
}


@pytest.fixture(scope="module")
def course(new_course):
    course = new_course(lesson=[label.replace("_", ".") for label in ANSWERS])
    course.configure(SHORT_LIMIT)
    work = course.nbgrader("generate_assignment", "week").read()
    for label, answer in ANSWERS.items():
        course.cell(work, f"answer-{label}").source = answer
    course.hand_in("ann", work)
    return course.nbgrader("autograde", "week").nbgrader("generate_feedback", "week")


def test_only_their_own_points_are_lost(course):
    assert course.points("ann") == {f"check-{label}": label == "4_4" for label in ANSWERS}


def test_each_is_named(course):
    problems = course.export()["ann"]["problems"]
    for name in ("answer-4_1", "check-0_1", "answer-5_2"):
        assert f"Cell {name} killed or jammed the kernel" in problems
    for name in ("answer-7_2", "check-4_2"):  # a very slow kernel cannot be told from a jammed one
        assert re.search(f"Cell {name} (was stopped at the time limit|killed or jammed)", problems)


def test_feedback_quotes_no_reference_answer(course):
    assert "kinds.py" not in course.feedback("ann")


def test_a_notebook_with_no_check_is_left_to_nbgrader(marked):
    own = marked.read("source")
    own.cells = [
        marked.own("sum", "total = secret = 1 + 3", kind="solution"),
        marked.own("test", "assert total == 4", points=3),
        marked.own("stderr", "import sys; print('failed', file=sys.stderr)"),
    ]
    with marked.gradebook() as book:
        book.remove_assignment("week")
    marked.write(own)
    work = marked.nbgrader("generate_assignment", "week", "--force").read()
    assert "secret" not in str(work)
    work.cells[0].source = "total = 4"
    marked.hand_in("ann", work)
    row = marked.nbgrader("autograde", "week", "--force").export()["ann"]
    assert (row["score"], row["max_score"], row["problems"]) == ("3.0", "4.0", "")
    work.cells[0].source = "total = 5"
    marked.hand_in("ann", work)
    assert "changed since it was marked" in marked.export()["ann"]["problems"]


def test_each_run_starts_from_the_files_that_were_handed_in(new_course):
    course = new_course(lesson=["4.1", "4.4"], other=["4.1"])
    course.nbgrader("generate_assignment", "week")
    uses_up = "import os\nos.mkdir('made')\nos.remove('data.txt')\nanswer_4_1 = 0.8"
    for name in ("lesson", "other"):
        work = course.read(name=name)
        course.cell(work, "answer-4_1").source = uses_up
        if name == "lesson":  # so that it is run twice
            course.cell(work, "answer-4_4").source = "exit()"
        course.hand_in("ann", work, name).with_name("data.txt").write_text("1")
    assert course.nbgrader("autograde", "week").export()["ann"]["score"] == "2.0"
    assert sorted(path.name for path in (course.root / "autograded/ann").rglob("*")) == [
        *("data.txt", "lesson.ipynb", "other.ipynb", "week")
    ]
