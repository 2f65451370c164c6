"""Reading a notebook as students and their editors leave it. No kernel runs here."""

import json
from copy import deepcopy

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output
from nbgrader.coursedir import CourseDirectory

from psc.course.exercises.check import Verdict
from psc.course.marking import stored
from psc.course.marking.cells import grade_id
from psc.course.marking.copies import Homework
from psc.course.marking.mending import ANOTHER_LESSON, UNREADABLE, mend


@pytest.fixture(scope="module")
def course(new_course):
    course = new_course(lesson=["4.1", "4.4"], other=["5.2"])
    source = course.read("source")
    hidden = "### BEGIN HIDDEN TESTS\nassert secret\n### END HIDDEN TESTS"
    course.cell(source, "check-4_4").source += f"\n{hidden}"
    course.cell(source, "answer-4_4").source = "### BEGIN SOLUTION\nsecret = 8\n### END SOLUTION"
    source.cells += [course.own("hidden", hidden), course.own("why", "secret", kind="question")]
    course.write(source)
    return course.nbgrader("generate_assignment", "week")


@pytest.fixture
def work(course):
    work = course.read()
    course.cell(work, "answer-4_1").source = "answer_4_1 = 0.8"
    course.cell(work, "why").source = "Because."
    return work


@pytest.fixture
def mended(course, tmp_path):
    def mended(notebook, encoding="utf-8", master=None):
        (path := tmp_path / "work.ipynb").write_text(json.dumps(notebook), encoding=encoding)
        notebook, problems = mend(path, master or course.read())
        nbformat.validate(notebook)
        return notebook, [finding.text for finding in problems]

    return mended


def texts(notebook):
    return [(grade_id(cell), cell.cell_type, cell.source.split()) for cell in notebook.cells]


def test_the_release_keeps_the_blanks_and_no_secret(course):
    assert course.cell(course.read(), "answer-4_1").source == "answer_4_1 = ..."
    assert "secret" not in str(course.read())


def without_metadata(cell):
    cell.metadata = {}


def as_colab(cell):
    cell.metadata = {"id": cell.pop("id")}


def with_text_alone(cell):
    del cell["id"]
    cell.metadata = {}


def with_windows_lines(cell):
    cell.metadata, cell.source = {"vscode": {}}, cell.source.replace("\n", "\r\n") + "\r\n"


@pytest.mark.parametrize(
    "save", [id, without_metadata, as_colab, with_text_alone, with_windows_lines]
)
def test_another_editors_way_of_saving_is_no_problem(work, mended, save):
    saved = deepcopy(work)
    for cell in saved.cells:
        save(cell)
    saved.nbformat_minor = 5 if "id" in saved.cells[0] else 0
    notebook, problems = mended(saved, encoding="utf-8-sig")
    assert problems == []
    assert [t for t in texts(notebook) if t[0] or t[2]] == texts(work)


def test_a_checks_text_and_metadata_are_put_back_below_the_students(course, work, mended):
    check = course.cell(work, "check-4_1")
    check.source, check.metadata.nbgrader.points = "answer_4_1 = 0.8", 50
    check.metadata.tags.append("skip-execution")
    notebook, problems = mended(work)
    theirs, restored = notebook.cells[3:5]
    original = course.cell(course.read(), "check-4_1")
    assert (grade_id(theirs), theirs.source) == (None, check.source)
    assert (restored.source, restored.metadata) == (original.source, original.metadata)
    assert problems == ["Cell check-4_1 had its text put back, below the student's version."]


def test_a_teachers_later_edit_is_not_blamed_on_the_student(course, work, mended):
    master = course.read()
    course.cell(master, "check-4_1").source += "  # a remark"
    master.cells.append(course.own("new", "assert answer_4_1"))
    notebook, problems = mended(work, master=master)
    assert problems == [] and len(notebook.cells) == len(master.cells)


def test_copied_and_retyped_cells_are_mended(course, work, mended):
    expected = texts(work)
    work.cells.insert(2, nbformat.from_dict(work.cells[2] | {"id": "copy"}))
    for cell in (course.cell(work, "answer-4_4"), course.cell(work, "check-4_4")):
        cell.cell_type = "markdown"
        del cell["outputs"], cell["execution_count"]
    notebook, problems = mended(work)
    assert texts(notebook) == [*expected[:2], (None, *expected[2][1:]), *expected[2:]]
    assert [problem.split(".")[0] for problem in problems] == [
        "Cell answer-4_1 was copied",
        "Cell answer-4_4 had its type put back",
        "Cell check-4_4 had its type put back",
    ]


def test_a_lost_check_goes_back_after_the_students_own_cells(work, mended):
    work.cells[2:4] = [new_markdown_cell("My way:"), new_code_cell("x = 1"), new_code_cell("y = x")]
    notebook, problems = mended(work)
    assert grade_id(notebook.cells[5]) == "check-4_1"
    assert problems == ["Cell check-4_1 was missing."]


def test_the_lessons_prose_is_not_taken_for_a_lost_answer(course, work, mended):
    master = course.read()
    master.cells.append(new_markdown_cell("Go on to lesson 05."))
    work.cells[-1] = new_markdown_cell("Go on to [lesson 05](05_equivariance.ipynb).")
    assert course.cell(mended(work, master=master)[0], "why").source == "YOUR ANSWER HERE"


def test_a_lost_question_goes_back_blank_even_with_no_release(course, work, mended):
    folders = CourseDirectory(root=str(course.root), release_directory="gone")
    del work.cells[-1]
    for master in (course.read(), Homework(folders, "week").notebooks["lesson.ipynb"]):
        notebook, problems = mended(work, master=master)
        assert grade_id(notebook.cells[-1]) == "why" and "secret" not in notebook.cells[-1].source
        assert problems == ["Cell why was missing."]


@pytest.mark.parametrize("content", [[], {}, {"nbformat": 4, "cells": [{"cell_type": "code"}]}])
def test_json_that_is_no_notebook_is_named(mended, content):
    assert mended(content)[1] == [UNREADABLE]


def test_another_lesson_under_the_right_name_is_named(course, mended):
    assert mended(course.read(name="other"))[1] == [ANOTHER_LESSON]


@pytest.mark.parametrize(
    ("shown", "seen"),
    [
        ({"text/html": Verdict(True, "Any words")._repr_html_()}, ["4.1"]),
        ({"text/html": Verdict(False, "Right.")._repr_html_()}, []),
        ({"text/plain": "Right. Well done."}, ["4.1"]),  # as earlier releases showed it
    ],
)
def test_a_pass_on_the_students_screen_is_known_whatever_its_words(
    course, work, mended, shown, seen
):
    course.cell(work, "check-4_1").outputs = [new_output("execute_result", data=shown)]
    assert mended(work)[0].metadata[stored.UNFINISHED] == seen
