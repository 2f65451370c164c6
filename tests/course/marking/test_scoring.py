"""The verdict alone decides a point. Each exercise of one notebook meets another kind of noise."""

import html
import re

import numpy as np
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_raw_cell

from psc.course import check
from psc.course.figures.outputs import WIDGET_VIEW

NOISE = {
    "0.1": "print(*range(3000), sep='\\n', flush=True)",
    "1.1": "print('x' * 1_000_000, end='')",
    "1.2": "logging.basicConfig(); logging.warning('here')",
    "2.1": "warnings.simplefilter('always'); warnings.warn('here'); os.write(2, b'here')",
    "2.2": "clear_output(); clear_output(wait=True)",
    "2.3": "display({'image/png': 'AAAA' * 200_000}, raw=True)",
    "3.1": "(thread := Thread(target=stderr.write, args=['here'])).start(); thread.join()",
    "3.2": "sys.stdout = sys.stderr = io.StringIO()",
    "3.3": "sys.stdout = open(os.devnull, 'w'); sys.stdout.close()",
    "4.2": "check('4.1', 0.8); check('4.4', 1)",
    "5.1": "get_ipython().showtraceback((ValueError, ValueError('handled'), None))",
    "5.3": "[display(i) for i in range(250)]",
}
PREAMBLE = """
import io, logging, os, sys, warnings
from sys import stderr
from threading import Thread
from IPython.display import clear_output
from psc.course.exercises import EXERCISES
"""
HIDDEN = "\n### BEGIN HIDDEN TESTS\n{}\n### END HIDDEN TESTS"


def label(number):
    return number.replace(".", "_")


@pytest.fixture(scope="module")
def noisy(new_course):
    course = new_course(lesson=NOISE)
    source = course.read("source")
    source.cells += [
        course.own("logs", HIDDEN.format("assert noisy_one() == 1")),
        course.own("part", HIDDEN.format("noisy_one() / 4")),
        course.own("checks", "check('4.1', noisy_one() * 0.8)"),
        course.own("asserts", "assert check('4.1', noisy_one() * 0.8)"),
    ]
    course.write(source)
    course.nbgrader("generate_assignment", "week")
    for student in ("right", "wrong"):
        work = course.read()
        work.cells[1].source += PREAMBLE + (
            "def noisy_one():\n"
            "    print(*range(3000), sep='\\n', file=sys.stderr, flush=True)\n"
            f"    return {int(student == 'right')}"
        )
        for number, noise in NOISE.items():
            result = f"EXERCISES['{number}'].reference(*given)" if student == "right" else "None"
            answer = f"def answer_{label(number)}(*given):\n    {noise}\n    return {result}"
            course.cell(work, f"answer-{label(number)}").source = answer
        work.cells.insert(2, new_code_cell("with open(os.devnull, 'w') as sys.stdout: print()"))
        course.hand_in(student, work)
    return course.nbgrader("autograde", "week").nbgrader("generate_feedback", "week")


@pytest.mark.parametrize("number", NOISE, ids=NOISE.values())
def test_what_an_answer_shows_changes_nothing(noisy, number):
    points = [noisy.points(student)[f"check-{label(number)}"] for student in ("right", "wrong")]
    assert points == [1, 0]


def test_nor_does_it_change_a_teachers_own_test(noisy):
    for student, points in {"right": [1, 0.25, 1, 1], "wrong": [0, 0, 0, 0]}.items():
        names = ("logs", "part", "checks", "asserts")
        assert [noisy.points(student)[name] for name in names] == points


def test_noise_is_no_problem_and_feedback_keeps_each_verdict(noisy):
    assert noisy.export()["right"]["problems"] == ""
    assert noisy.feedback("right").count("Right. Well done.") == len(NOISE) + 1
    assert noisy.feedback("wrong").count("Your answer is None.") == len(NOISE)
    assert len(noisy.feedback("right")) < 3_000_000


# By exercise: the answer's cell, the check's cell if the student edits it, the point, and the note.
HABITS = {
    "4.1": ("", "X = 0.8\nCHECK", 1, "text put back"),
    "4.4": ("X = ...", 'check("4.4", 8)', 1, "the student's version passes"),
    "5.2": ("X = 'neither'", "%%capture\nCHECK", 1, "text put back"),
    "7.2": ("X = 1", 'CHECK\ncheck("4.1", 0.8)', 0, "text put back"),
    "C.2": ("X = 1", 'check("C.2", 90)\nCHECK', 0, "the same check passes in another cell"),
    "B.2": ("X = ...", None, 0, "passes once the cells below it have run"),
    "E.4": ("X = deleted", None, 0, "passed on the student's screen"),
    "F.2": ("X = 3.0", None, 0, "raised AssertionError"),
    "E.3": ("X = 'same'", None, 1, None),
    "D.2": ("X = 0.5", None, 0, None),
    "F.3": ("X = 'curves'\ncheck = print", None, 0, "gave no verdict"),
}


@pytest.fixture(scope="module")
def untidy(new_course):
    course = new_course(lesson=HABITS)
    source = course.read("source")
    course.cell(source, "check-F_2").source += HIDDEN.format("assert type(answer_F_2) is int")
    course.cell(source, "check-E_3").source += HIDDEN.format("assert answer_E_3.islower()")
    course.write(source)
    work = course.nbgrader("generate_assignment", "week").read()
    for number, (answer, edit, _, _) in HABITS.items():
        name, cell = f"answer_{label(number)}", course.cell(work, f"check-{label(number)}")
        course.cell(work, f"answer-{label(number)}").source = answer.replace("X", name)
        cell.source = (edit or "CHECK").replace("X", name).replace("CHECK", cell.source)
    shown = {"data": {"text/plain": "Right. Well done."}, "metadata": {}, "execution_count": 9}
    course.cell(work, "check-E_4").outputs = [{"output_type": "execute_result", **shown}]
    work.cells[2:2] = [
        new_code_cell("raise ValueError('<u id=theirs>[a](b)</u> $x$ ' + 'y' * 1_000_000)"),
        new_markdown_cell("I think <u id=theirs> *so*, as $a<b$ and `c<d`. <!-- "),
        new_raw_cell("<u id=theirs>"),
        new_code_cell(
            "from psc.course import *\nexplore(lambda x: figure()[0], x=slider('x', 0, 1, 0))"
        ),
    ]
    work.cells.append(new_code_cell("answer_B_2 = 0.5\nfrom psc.course import check"))
    course.hand_in("ann", work)
    course.nbgrader("autograde", "week").nbgrader("generate_feedback", "week")
    course.problems = course.export()["ann"]["problems"]
    return course


@pytest.mark.parametrize("number", HABITS)
def test_work_counts_or_is_named(untidy, number):
    *_, point, note = HABITS[number]
    assert untidy.points("ann")[f"check-{label(number)}"] == point
    notes = " ".join(re.findall(rf"Cell check-{label(number)} [^.]*", untidy.problems))
    assert note in notes if note else notes == ""


def test_an_error_is_named_before_what_followed_and_what_cost_nothing(untidy):
    order = ["Cell answer-E_4 raised NameError", "passed on the student's screen", "text put back"]
    places = [untidy.problems.index(note) for note in order]
    assert places == sorted(places)
    assert len(untidy.problems) < 2000


def test_feedback_has_the_advice_and_pictures_in_place_of_widgets(untidy):
    page = html.unescape(untidy.feedback("ann"))
    assert check("D.2", 0.5).message in page and "data:image/png" in page
    assert WIDGET_VIEW not in page and "This is a still" not in page


def test_a_students_text_stays_text(untidy):
    page = untidy.feedback("ann")
    assert not re.search(r'<u id|href="b"|<!-- *</p>', page)
    for kept in ("<b>Lesson</b>", "<em>so</em>", "$a&lt;b$", "<code>c&lt;d</code>"):
        assert kept in page
    assert len(page) < 2_000_000


def test_a_verdict_is_true_only_if_it_passes():
    assert [bool(check("4.1", answer)) for answer in (..., 0.64, 0.8)] == [False, False, True]


def test_marking_draws_the_same_inputs_every_time(monkeypatch):
    def inputs():
        seen = []
        check("0.1", seen.append)
        return np.concatenate([np.ravel(A) for A in seen]).tolist()

    assert inputs() != inputs()
    monkeypatch.setenv("NBGRADER_EXECUTION", "autograde")
    assert inputs() == inputs()


def test_nbgrader_on_its_own_is_told_of_a_wrong_answer_on_stderr(monkeypatch, capsys):
    monkeypatch.setenv("NBGRADER_EXECUTION", "validate")
    check("4.1", 0.8)._ipython_display_()
    assert capsys.readouterr().err == ""
    check("4.1", 0.64)._ipython_display_()
    assert capsys.readouterr().err.startswith("Not yet")
