"""What a student does to the lesson's own cells, and to their copies of it, costs no point."""

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell

IMPORT = "from psc.course import check"
BREAKAGES = {
    "colab": new_code_cell(f"from google.colab import drive\n{IMPORT}"),
    "magic": new_code_cell(f"%load_ext no_such_extension\n{IMPORT}"),
    "emptied": new_code_cell(f"# {IMPORT}"),
    "retyped": new_markdown_cell(IMPORT),
    "deleted": None,
}


@pytest.fixture(scope="module")
def course(new_course):
    course = new_course(lesson=["4.1", "4.4"]).nbgrader("generate_assignment", "week")
    for student, cell in BREAKAGES.items():
        work = course.work(answer_4_1=0.8, answer_4_4=1)
        if cell:
            cell.id = work.cells[1].id
        work.cells[1:2] = [cell] if cell else []
        course.hand_in(student, work)
    work = course.work(answer_4_1="mine", answer_4_4=1)
    work.cells[1].source += "\nmine = 0.8"
    course.hand_in("harmless", work)
    course.hand_in("copies", course.work())
    course.hand_in("copies", course.work(answer_4_1=0.8), name="lesson-Copy1")
    course.rows = course.nbgrader("autograde", "week").export()
    return course


@pytest.mark.parametrize("student", BREAKAGES)
def test_a_broken_cell_is_run_as_it_was_handed_out(course, student):
    assert course.points(student) == {"check-4_1": 1, "check-4_4": 0}
    assert course.rows[student]["problems"].endswith(
        f"starts {IMPORT!r} had been changed or removed, and was run as it was handed out."
    )


def test_the_cause_comes_first(course):
    start = "lesson.ipynb: The cell that starts 'from google.colab import drive' raised ModuleNot"
    assert course.rows["colab"]["problems"].startswith(start)


def test_a_change_that_costs_nothing_is_left_alone(course):
    assert (course.rows["harmless"]["score"], course.rows["harmless"]["problems"]) == ("1.0", "")
    assert len(course.read("autograded/harmless").cells) == len(course.read().cells)


def test_a_worked_copy_is_marked_in_place_of_a_blank(course, tmp_path):
    note = "lesson.ipynb: It has no answers, so lesson-Copy1.ipynb was marked in its place."
    assert (course.rows["copies"]["score"], course.rows["copies"]["problems"]) == ("1.0", note)
    course = course.copy(tmp_path / "course")
    course.hand_in("copies", course.work(answer_4_1=0.6), name="lesson-Copy1")
    assert "changed since it was marked" in course.export()["copies"]["problems"]
