"""grades.csv: a row for each student, that a spreadsheet shows as it is, with what is amiss."""

import os
import re
import shutil
from unicodedata import normalize

import pytest

from psc.course.marking.patches import find

NAMES = ["Doe, Jo", "O'Brien", "'tis", "Zoë [Z]", "李雷", "مريم", "a+b", "a&b;c (d)", "~x", "{x}"]
NAMES += ["$HOME `x`", "%PATH%!"]
FORMULAS = ["=1+1", "+1", "-x", "@x", " =1", "＝1"]
if os.name == "posix":  # no folder on Windows has these
    NAMES += ['Jo "JJ" Doe', "a*b", "who?", "a\\b", "space "]
    FORMULAS += ["\t=1"]


def test_the_columns_are_nbgraders_and_excel_is_told_the_encoding(marked):
    with marked.gradebook() as book:
        book.update_or_create_student("ann", last_name="Ash", email="ann@example.org")
        book.update_or_create_assignment("week", duedate="2030-01-02 03:04:05")
        book.add_student("bob", last_name="Birch")
    marked.nbgrader("export", "--exporter=nbgrader.plugins.CsvExportPlugin", "--to=plain.csv")
    plain = (marked.root / "plain.csv").read_text("utf-8").splitlines()
    marked.export()
    assert marked.log == ""
    ends = ["problems", "", f"Nothing is in {os.path.join('submitted', 'bob', 'week')}."]
    expected = "".join(f"{line},{end}\n" for line, end in zip(plain, ends, strict=True))
    assert (marked.root / "grades.csv").read_bytes() == expected.encode("utf-8-sig")
    assert list(marked.export("--student=bob")) == ["bob"]
    assert marked.export("--assignment=other") == {}


def test_any_name_has_one_row_and_no_cell_is_a_formula(marked):
    for name in NAMES + FORMULAS:
        marked.hand_in(name, marked.read())
    with marked.gradebook() as book:
        book.update_or_create_student("ann", last_name="=A1", first_name='a,"b"\nc')
    marked.hand_in("ann", {}, name="=1+1")
    rows = marked.export()
    assert set(rows) == {"ann", *NAMES, *(f"'{name}" for name in FORMULAS)}
    assert (rows["ann"]["last_name"], rows["ann"]["first_name"]) == ("'=A1", 'a,"b"\nc')
    assert rows.pop("ann")["problems"].startswith("'=1+1.ipynb was not marked")
    assert {row["problems"] for row in rows.values()} == {"lesson.ipynb: It has not been marked."}


@pytest.mark.parametrize("name", ["ann", *NAMES, *FORMULAS])
def test_a_name_is_no_pattern(tmp_path, name):
    for student in (name, "another"):
        (tmp_path / student / "week").mkdir(parents=True)
    assert find(str(tmp_path / name / "week")) == [str(tmp_path / name / "week")]


def test_a_name_with_wildcards_is_marked_and_gets_feedback(marked):
    name = "-Doe, Zoë [Z]"
    shutil.copytree(marked.root / "submitted/ann", marked.root / "submitted" / name)
    marked.hand_in(name, marked.read(), name="draft")
    row = marked.nbgrader("autograde", "week", f"--student={name}").export()[f"'{name}"]
    assert (row["score"], row["problems"]) == ("1.0", "draft.ipynb was not marked.")
    assert "Right. Well done." in marked.nbgrader("generate_feedback", "week").feedback(name)


def test_two_spellings_of_one_name_share_a_row(marked):
    with marked.gradebook() as book:
        book.add_student(normalize("NFC", "Zoë"))
    marked.hand_in(normalize("NFD", "Zoë"), marked.read())
    rows = marked.export()
    assert len(rows) == 2 and "not been marked" in list(rows.values())[1]["problems"]


def test_a_change_is_noticed_by_content_and_not_by_time(marked):
    work = marked.read("submitted/ann")
    work.metadata["opened"], work.cells[1].execution_count = True, 3
    marked.hand_in("ann", work)
    assert marked.export()["ann"]["problems"] == ""
    work.cells[2].source = "answer_4_1 = 0.6"
    os.utime(marked.hand_in("ann", work), (1e9, 1e9))
    assert marked.export()["ann"]["problems"] == "lesson.ipynb: It has changed since it was marked."
    row = marked.nbgrader("autograde", "week").export()["ann"]
    assert (row["score"], row["problems"]) == ("0.0", "")


def test_a_folder_in_a_notebooks_place_is_a_change(marked):
    (path := marked.root / "submitted/ann/week/lesson.ipynb").unlink()
    path.mkdir()
    assert "changed since it was marked" in marked.export()["ann"]["problems"]


def test_files_out_of_place_are_named(marked):
    submitted = marked.root / "submitted"
    (submitted / "ann/week/lesson.ipynb").rename(submitted / "ann/week/mine.ipynb")
    for path in ("bob/week/work.zip", "cat/lesson.ipynb", "loose.ipynb", ".ipynb_checkpoints/x"):
        (submitted / path).parent.mkdir(parents=True, exist_ok=True)
        (submitted / path).touch()
    problems = {name: row["problems"] for name, row in marked.export().items()}
    assert re.search("has gone.*mine.ipynb was not marked", problems.pop("ann"))
    assert re.search("lesson.ipynb is missing.*work.zip was not marked", problems.pop("bob"))
    assert "from the folder above" in problems.pop("cat") and not problems
    assert "loose.ipynb is in no student's folder" in marked.log


def test_points_lost_by_hand_or_by_lateness_are_named(marked):
    with marked.gradebook() as book:
        grade = book.find_grade("check-4_1", "lesson", "week", "ann")
        grade.manual_score, grade.notebook.late_submission_penalty = 0.5, 0.25
        book.db.commit()
    row = marked.export()["ann"]
    assert (row["raw_score"], row["score"]) == ("0.5", "0.25")
    assert re.search(r"changed by hand, from 1 to 0\.5.*late, which cost 0\.25", row["problems"])
    assert "changed by hand" in marked.log


@pytest.mark.skipif(os.name != "posix", reason="Windows has no such modes")
def test_an_open_course_folder_is_named_and_not_changed(marked):
    marked.root.chmod(0o750)
    assert "is open to other users" in marked.nbgrader("export").log
    assert marked.root.stat().st_mode & 0o777 == 0o750
    assert marked.nbgrader("export", "--CourseDirectory.groupshared=True").log == ""


def test_a_table_that_cannot_be_written_is_named(marked):
    (marked.root / "grades.csv").mkdir()
    assert "grades.csv" in marked.nbgrader("export", status=1).log


@pytest.mark.skipif(os.name != "posix", reason="Windows has no such modes")
def test_a_table_keeps_its_permissions_and_a_link_to_it(marked, tmp_path):
    (shared := tmp_path / "shared.csv").touch(0o600)
    (marked.root / "grades.csv").symlink_to(shared)
    assert marked.export() and b"ann" in shared.read_bytes()
    assert shared.stat().st_mode & 0o777 == 0o600
