"""A course folder from an earlier release goes on working.

course_release_3.zip is one that the third release set, marked and exported. Never rewrite it.
That release gave `prints` a point for a wrong answer, and took one from `logs` and from `merged`.

course_release_4.zip is the fourth's, collected from Moodle, with a question marked by hand. That
release marked Cy Copy's blank, and not the solved copy; and gave Pat Paper's PDF "No response".

course_release_5.zip is the fifth's. It collected first.zip and then again.zip, in which Bo Berg has
an answer fewer and Ann Ames has two more. The terminal was closed while she was being marked again.

course_release_6.zip is the sixth's. It handed back 100, 50, 0 and 50 for students 11 to 14. The 0
was for a damaged file, and Di Dunn lost a point to a check that gave no verdict.
"""

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest


def written_by(release, course):
    shutil.rmtree(course.root)
    shutil.unpack_archive(Path(__file__).with_name(f"course_release_{release}.zip"), course.root)
    return course


@pytest.fixture
def old(marked):
    return written_by(3, marked)


def test_its_marks_export_as_they_did_and_the_doubtful_are_named(old):
    before = old.grades()
    after = old.export()
    problems = {student: row.pop("problems") for student, row in after.items()}
    assert [row | {"problems": ""} for row in after.values()] == [
        row | {"problems": ""} for row in before.values()
    ]
    assert problems["right"] == problems["wrong"] == ""
    for student in ("prints", "logs"):
        assert "check-4_2 a mark that is not the check's verdict" in problems[student]
    assert "an earlier psc left some of it out" in problems["merged"]
    assert "Right. Well done." in old.nbgrader("generate_feedback", "week").feedback("right")


def test_a_change_is_noticed_with_no_digest(old):
    os.utime(old.hand_in("wrong", old.read("submitted/right")), (1e9, 1e9))
    assert "changed since it was marked" in old.export()["wrong"]["problems"]


def test_it_can_be_marked_again_from_a_shell_with_nothing_on_its_path(old):
    settings = (old.root / "nbgrader_config.py").read_bytes()
    shutil.rmtree(old.root / "release")  # as that release's `generate_assignment --force` could
    command = [sys.executable, "-m", "nbgrader", "autograde", "week", "--student=*s", "--force"]
    environment = os.environ | {"JUPYTER_CONFIG_DIR": str(old.root.parent), "PATH": os.defpath}
    subprocess.run(command, cwd=old.root, env=environment, check=True)
    rows = old.nbgrader("generate_assignment", "week").export()
    found = {student: (row["score"], row["problems"]) for student, row in rows.items()}
    assert found["logs"] == found["right"] == ("2.0", "")
    assert found["prints"] == found["wrong"] == ("1.0", "")
    assert (old.root / "nbgrader_config.py").read_bytes() == settings


def test_once_it_has_been_marked_a_slip_in_its_settings_stops_the_marking(old):
    old.nbgrader("autograde", "week").configure("= a slip")
    assert "has an error" in old.nbgrader("autograde", "week", "--force", status=1).log


def worksheet(*numbers):
    header = ["Identifier", "Grade", "Maximum Grade", "Last modified (grade)"]
    return [header, *([f"Participant {number}", "", "100.00", "-"] for number in numbers)]


def marks(rows):
    return {int(row[0].split()[1]): row[1] for row in rows[1:]}


def test_it_can_be_handed_back_once_its_students_have_numbers(old):
    with pytest.raises(SystemExit, match=r"No student's work has a number.*students\.json"):
        old.hand_back(worksheet(1, 2, 3))
    (record := old.root / "downloaded/week/students.json").parent.mkdir(parents=True)
    record.write_text('{"right": {"number": 1}, "wrong": {"number": 2}, "prints": {"number": 3}}')
    rows, pages = old.hand_back(worksheet(1, 2, 3))
    assert marks(rows) == {1: "100.00", 2: "50.00"}
    assert list(pages) == [
        f"{who}_assignsubmission_file_/lesson.html" for who in ("right_1", "wrong_2")
    ]
    assert "not the check's verdict" in old.log


def test_its_marks_by_hand_are_doubted_only_if_the_work_changes(old):
    for student in ("right", "wrong"):
        old.mark_by_hand(student, "check-4_1", 0.5)
    old.hand_in("wrong", old.read("submitted/right"))
    for student in ("right", "wrong"):
        old.nbgrader("autograde", "week", f"--student={student}", "--force")
    rows = old.export()
    assert "before the work changed" in rows["wrong"]["problems"]
    assert "before the work changed" not in rows["right"]["problems"]


@pytest.fixture
def fourth(marked):
    return written_by(4, marked)


def test_the_fourth_releases_marks_go_back_but_not_its_wrong_ones(fourth):
    before = [row | {"problems": ""} for row in fourth.grades().values()]
    assert [row | {"problems": ""} for row in fourth.export().values()] == before
    rows, pages = fourth.hand_back(worksheet(14, 21, 22, 31, 41))
    assert marks(rows) == {14: "75.00", 21: "100.00", 22: "25.00"}
    assert "Second twin" in pages["Al Twin_22_assignsubmission_file/lesson.html"]

    assert all(name in fourth.log.partition("HELD BACK")[2] for name in ("Pat Paper", "Cy Copy"))
    fourth.nbgrader("autograde", "week")
    rows, _ = fourth.hand_back(worksheet(31, 41))
    assert marks(rows) == {41: "25.00"}
    assert "Cell why is still to be marked by hand" in fourth.log


@pytest.mark.parametrize("keeps_the_first_zip", [True, False])
def test_its_students_keep_their_rows_when_a_namesake_comes(fourth, keeps_the_first_zip):
    files = {
        f"Sam Same_{number}_assignsubmission_file/lesson.ipynb": work
        for number, work in [
            (13, fourth.read()),
            (14, (fourth.root / "submitted/Sam Same/week/lesson.ipynb").read_bytes()),
        ]
    }
    fourth.download("second.zip" if keeps_the_first_zip else "first.zip", files, day=20_000)
    with pytest.raises(SystemExit, match=r"\.zip has not been collected"):
        fourth.hand_back(worksheet(14))
    rows = fourth.collect().export()
    assert (rows["Sam Same"]["score"], rows["Sam Same"]["problems"]) == ("3.0", "")
    assert {name for name in rows if name.startswith(("Sam", "Al"))} == {
        *("Sam Same", "Sam Same_13", "Al Twin_21", "Al Twin_22")
    }


@pytest.fixture
def fifth(marked):
    return written_by(5, marked)


def test_the_fifth_releases_marks_go_back_but_not_one_that_was_cut_short(fifth):
    before = fifth.grades()
    after = fifth.export()
    assert "cut short" in after["Ann Ames"]["problems"]
    after["Ann Ames"]["problems"] = before["Ann Ames"]["problems"]
    assert after == before
    assert marks(fifth.hand_back(worksheet(11, 13, 31))[0]) == {13: "25.00", 31: "75.00"}
    rows, pages = fifth.nbgrader("autograde", "week").hand_back(worksheet(11, 13, 31))
    assert marks(rows) == {11: "50.00", 13: "25.00", 31: "75.00"} and len(pages) == 3


def test_its_downloads_keep_their_order_whatever_their_times(fifth):
    resubmitted = fifth.read("submitted/Bo Berg")
    for tick, name in enumerate(["again.zip", "first.zip"]):
        os.utime(fifth.root / "downloaded/week/archive" / name, (2e9 + tick,) * 2)
    scan = {"Bo Berg_13_assignsubmission_file/scan.pdf": "a scan"}
    fifth.download("late.zip", scan, day=3).collect()
    assert fifth.read("submitted/Bo Berg") == resubmitted
    assert (fifth.root / "submitted/Bo Berg/week/scan.pdf").exists()


def test_half_a_download_that_it_took_for_collected_is_not(fifth):
    half = fifth.zipped({"Bo Berg_13_assignsubmission_file/lesson.ipynb": fifth.read()})[:99]
    left = fifth.root / f"downloaded/week/extracted/0003-{hashlib.sha256(half).hexdigest()[:8]}"
    (left / "half.zip unpacked").mkdir(parents=True)
    for folder in (left, fifth.root / "downloaded/week/archive"):
        (folder / "half.zip").write_bytes(half)
    with pytest.raises(SystemExit, match=r"half\.zip has not been collected"):
        fifth.hand_back(worksheet(13))


def test_the_sixth_releases_findings_and_upload_are_known(marked):
    sixth = written_by(6, marked)
    assert sixth.grades() == sixth.export()
    sheet = worksheet(11, 12, 13, 14)
    sheet[1][1], sheet[2][1] = "80.00", "50.00"  # the teacher's own mark, and the one that it sent
    sixth.mark_by_hand("Bo Berg", "check-4_4", 0.5)
    assert marks(sixth.hand_back(sheet)[0]) == {12: "75.00"}
    for reason in ("would replace the 80", "cannot be read", "gave no verdict"):
        assert reason in sixth.log.partition("HELD BACK")[2]
