"""A teacher's edits after marking has begun."""

import pytest

HIDDEN = "### BEGIN HIDDEN TESTS\nassert answer_4_1 < 1\n### END HIDDEN TESTS"


def test_new_points_tests_and_questions_reach_old_work_and_keep_its_marks(marked):
    with marked.gradebook() as book:
        book.find_grade("check-4_4", "lesson", "week", "ann").manual_score = 0.5
        book.db.commit()
    source = marked.read("source")
    marked.cell(source, "check-4_1").metadata.nbgrader.points = 2
    marked.cell(source, "check-4_1").source += f"\n{HIDDEN}"
    source.cells += [
        marked.own("hidden", HIDDEN, points=4),
        marked.own("why", "Because.", points=8, kind="question"),
        marked.own("task", "Draw it.", points=16, kind="task"),
    ]
    marked.write(source)
    row = marked.nbgrader("generate_assignment", "week", "--force").export()["ann"]
    assert (row["score"], row["max_score"]) == ("1.5", "31.0")
    assert "The assignment has changed since this was marked." in row["problems"]

    row = marked.nbgrader("autograde", "week", "--force").export()["ann"]
    assert row["score"] == "6.5"
    assert row["problems"] == (
        "lesson.ipynb: Cell why was missing. Cell check-4_4 was changed by hand, from 0 to 0.5. "
        "Cell task is still to be marked by hand. "
        "Cell why was left blank, and scores 0 unless you mark it by hand."
    )

    work = marked.read()
    marked.cell(work, "why").source = "I have a reason."
    marked.hand_in("ann", work)
    row = marked.nbgrader("autograde", "week", "--force").export()["ann"]
    assert "Cell why is still to be marked by hand." in row["problems"]
    with marked.gradebook() as book:
        for name in ("why", "task"):
            book.find_grade(name, "lesson", "week", "ann").manual_score = 7
        book.db.commit()
    assert "marked by hand" not in marked.export()["ann"]["problems"]
    assert "Score: 14.5" in marked.nbgrader("generate_feedback", "week").feedback("ann")


def remove_a_check(course, source):
    del source.cells[-1]


def make_a_check_plain(course, source):
    source.cells[-1].metadata.nbgrader.grade = False


def leave_hidden_tests_open(course, source):
    source.cells[-1].source += "\n### BEGIN HIDDEN TESTS"


def use_an_id_twice(course, source):
    source.cells.append(course.own("check-4_1", "pass"))


def add_a_notebook(course, source):
    course.write(source, name="more")


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (remove_a_check, "cell check-4_4 must stay"),
        (make_a_check_plain, "cell check-4_4 must stay"),
        (leave_hidden_tests_open, "No end hidden tests"),
        (use_an_id_twice, "failed to validate"),
        (add_a_notebook, "more.ipynb cannot be added"),
    ],
)
def test_an_edit_that_cannot_be_taken_destroys_nothing(marked, edit, message):
    def files():
        return {path: path.read_bytes() for path in marked.root.rglob("*") if path.is_file()}

    edit(marked, source := marked.read("source"))
    marked.write(source)
    before = files()
    assert message in marked.nbgrader("generate_assignment", "week", "--force", status=1).log
    assert files() == before
    assert marked.export()["ann"]["problems"] == ""
