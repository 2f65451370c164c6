"""Proofs: setting them, and finding them wherever a student has put them. No kernel runs here."""

import json
from pathlib import Path

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_raw_cell
from nbgrader.coursedir import CourseDirectory

from psc.course import publishing
from psc.course.__main__ import main
from psc.course.marking.cells import grade_id, is_question
from psc.course.marking.copies import Homework
from psc.course.marking.mending import mend
from psc.course.marking.written import point_to_written_work

NOTEBOOKS = Path(__file__).parents[3] / "notebooks"
LESSON = NOTEBOOKS / "04_projection.ipynb"
BLANK = "YOUR ANSWER HERE"


def questions(folder, *words):
    main(["assignment", str(folder), "--name=week", *map(str, words)])
    cells = [c for path in publishing.find(folder) for c in publishing.read(path).cells]
    return {grade_id(cell): cell.metadata.nbgrader.points for cell in filter(is_question, cells)}


def test_problems_are_set_only_when_asked(tmp_path):
    assert questions(tmp_path / "plain", LESSON) == {}
    every = {f"problem-{lesson}{part}": 3 for lesson in range(2, 8) for part in "abc"}
    every |= {"problem-6d": 3, "problem-9a": 3}
    assert questions(tmp_path / "all", "--written", *publishing.find(NOTEBOOKS)) == every
    assert list(questions(tmp_path / "some", "--problems=4c, 4a", LESSON)) == [
        "problem-4a",
        "problem-4c",
    ]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--written", NOTEBOOKS / "01_tour.ipynb"], "no problems to set"),
        (["--problems=4a,5a", LESSON], "4a, 4b, 4c, and no 5a"),
    ],
)
def test_a_problem_that_is_not_there_is_refused(tmp_path, words, message):
    with pytest.raises(SystemExit, match=message):
        questions(tmp_path / "course", *words)
    assert list(tmp_path.iterdir()) == []


@pytest.fixture(scope="module")
def course(new_course):
    course = new_course()
    questions(course.root, "--written", LESSON)
    return course.nbgrader("generate_assignment", "week")


@pytest.fixture
def work(course):
    return course.read(name=LESSON.stem)


@pytest.fixture
def as_shown(course, tmp_path):
    """The text of each answer as the teacher gets it, and then the whole notebook's."""

    def as_shown(work):
        (tmp_path / LESSON.name).write_text(json.dumps(work), encoding="utf-8")
        homework = Homework(CourseDirectory(root=str(course.root)), "week")
        master = homework.notebooks[LESSON.name]
        notebook, _ = mend(tmp_path / LESSON.name, master)
        point_to_written_work(notebook, master, list(homework.side_files(tmp_path)))
        return [c.source for c in filter(is_question, notebook.cells)], str(notebook)

    return as_shown


def place(work, start):
    return next(at for at, cell in enumerate(work.cells) if cell.source.startswith(start))


@pytest.mark.parametrize("new", [new_markdown_cell, new_raw_cell, new_code_cell])
@pytest.mark.parametrize("cells_down", [1, 2, 3, 4], ids=["problem", "hint", "request", "answer"])
def test_a_proof_in_a_cell_of_its_own_reaches_its_question_alone(work, as_shown, new, cells_down):
    work.cells.insert(place(work, "### Problem 4b") + cells_down, new("# Proof: by Cauchy."))
    (first, second, third), whole = as_shown(work)
    assert first == third == BLANK
    assert "cells just above or below" in second and "by Cauchy" in whole


def test_so_does_one_typed_under_the_problems_text(work, as_shown):
    work.cells[place(work, "### Problem 4c")].source += "\n\nBy Cauchy."
    assert [text == BLANK for text in as_shown(work)[0]] == [True, True, False]


def test_a_proof_at_the_end_reaches_each_blank_question(course, work, as_shown):
    course.cell(work, "problem-4a").source = "By Schwarz."
    work.cells.append(new_markdown_cell("4b: by Cauchy."))
    first, *others = as_shown(work)[0]
    assert first == "By Schwarz." and all("further on" in text for text in others)


def test_a_name_at_the_top_and_a_stray_space_are_no_answer(course, work, as_shown):
    work.cells.insert(0, new_markdown_cell("Ann Ash"))
    course.cell(work, "problem-4a").source += "\r\n"
    work.cells.append(new_code_cell())
    assert as_shown(work)[0] == [BLANK] * 3


def test_each_file_beside_the_notebook_is_linked(course, work, as_shown, tmp_path):
    (tmp_path / "photos").mkdir()
    for name in ("my 'proof' & more.pdf", "photos/1.jpg", "timestamp.txt", ".DS_Store"):
        (tmp_path / name).write_text("a scan")
    course.cell(work, "problem-4a").source = "By Schwarz."
    first, second, _ = as_shown(work)[0]
    assert first.startswith("By Schwarz.") and BLANK not in second
    for text in (first, second):
        assert text.count("<a ") == 2 and 'href="./photos/1.jpg"' in text
        assert 'href="./my%20%27proof%27%20%26%20more.pdf"' in text and "&amp; more" in text


def test_another_copy_counts_only_if_it_has_more_to_read(course, work, as_shown, tmp_path):
    other = course.read(name=LESSON.stem)
    course.cell(work, "answer-4_1").source = "squared_distance = 0.8"
    (tmp_path / "copy.ipynb").write_text(json.dumps(other))
    assert as_shown(work)[0] == [BLANK] * 3
    course.cell(other, "problem-4a").source = "By Schwarz."
    (tmp_path / "copy.ipynb").write_text(json.dumps(other))
    assert all("copy.ipynb" in text for text in as_shown(work)[0])


@pytest.mark.parametrize("keeps_metadata", [True, False])
def test_the_courses_own_text_is_never_an_answer(as_shown, keeps_metadata):
    work = publishing.read(LESSON)
    for number, cell in enumerate([] if keeps_metadata else work.cells):
        cell.metadata, cell.id = {}, f"theirs-{number}"
    answers, whole = as_shown(work)
    assert answers == [BLANK] * 3 and "<b>Solution" not in whole

    work.cells[place(work, "### Problem 4a") + 2].source += "\n\nBy Schwarz."
    work.cells.insert(place(work, "### Problem 4b") + 3, new_markdown_cell("By Cauchy."))
    assert [text.strip() for text in as_shown(work)[0]] == ["By Schwarz.", "By Cauchy.", BLANK]
