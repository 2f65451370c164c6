"""From Moodle's or Canvas's download to submitted/, and on to the gradebook."""

import json
from pathlib import Path
from unicodedata import normalize

import pytest

from psc.course.marking.platforms import read


@pytest.mark.parametrize(
    ("path", "name", "number", "file"),
    [
        ("Doe, Jo_48151_assignsubmission_file/04_a.ipynb", "Doe, Jo", 48151, "04_a.ipynb"),
        ("Jo Doe_48151_assignsubmission_file_/sub/a.ipynb", "Jo Doe", 48151, "a.ipynb"),
        ("Jo Doe_48151_assignsubmission_file_04_05_a.ipynb", "Jo Doe", 48151, "04_05_a.ipynb"),
        ("Jo_1_assignsubmission_onlinetext/onlinetext.html", "Jo", 1, "onlinetext.html"),
        (". Sari_1_assignsubmission_file/a.ipynb", "Sari", 1, "a.ipynb"),
        (normalize("NFD", "Zoë_1_assignsubmission_file/a.ipynb"), "Zoë", 1, "a.ipynb"),
        (
            "Default group_assignsubmission_file/hw_1_2_a.ipynb",
            "Default group",
            None,
            "hw_1_2_a.ipynb",
        ),
        ("李雷_1_2_a.ipynb".encode().decode("cp437"), "李雷", 1, "a.ipynb"),
        ("doejo_1234_5678_04_a.ipynb", "doejo", 1234, "04_a.ipynb"),
        ("doejo_1234_5678_20301224_a.ipynb", "doejo", 1234, "20301224_a.ipynb"),
        ("doejo_12_5678_04_a.ipynb", "doejo", 12, "04_a.ipynb"),
        ("doejo_12_5678_15_a.ipynb", "doejo", 12, "15_a.ipynb"),
        ("doejo_LATE_1234_5678_04_a-1.ipynb", "doejo", 1234, "04_a-1.ipynb"),
        ("doejo_1234_text.html", "doejo", 1234, "text.html"),
        ("doejo_1234_5678_work.zip unpacked/hw_1_2_a.ipynb", "doejo", 1234, "hw_1_2_a.ipynb"),
        ("team_1_1234_5678_04_a.ipynb", "team_1", 1234, "04_a.ipynb"),
        ("team_1_LATE_1234_5678_04_a.ipynb", "team_1", 1234, "04_a.ipynb"),
        ("LATE_anon_a1B2c_5678_04_a.ipynb", "anon_a1B2c", None, "04_a.ipynb"),
        ("anon_a1B2c_text.html", "anon_a1B2c", None, "text.html"),
    ],
)
def test_a_path_gives_its_student(path, name, number, file):
    upload = read(Path("0001/maths_2030_1_week.zip unpacked", path))
    assert (upload.name, upload.number, upload.file) == (name, number, file)


def version(course, number, name="lesson"):
    return json.dumps(course.read(name=name) | {"metadata": {"version": number}})


def submitted(course, step="submitted"):
    root = course.root / step
    files = [path for path in root.rglob("*") if path.is_file()]
    return {path.relative_to(root).as_posix(): path.read_text("utf-8") for path in files}


@pytest.fixture
def course(new_course):
    return new_course(lesson=["4.1"], other=["4.4"]).nbgrader("generate_assignment", "week")


def test_moodles_download_reaches_the_gradebook(marked):
    work = json.dumps(marked.read("submitted/ann"))
    files = {
        "Doe, Jo [J]_48151_assignsubmission_file/Copy of mine (2).ipynb": work,
        "Al_48152_assignsubmission_file/scan.pdf": "a scan",
        "Bo_48153_assignsubmission_file/lesson.ipynb": work[:99],
    }
    marked.download("MATH1-week-77.zip", files)
    marked.nbgrader("zip_collect", "week").nbgrader("autograde", "week")
    rows = marked.export()
    assert (rows["Doe, Jo [J]"]["score"], rows["Doe, Jo [J]"]["problems"]) == ("1.0", "")
    assert "scan.pdf was not marked" in rows["Al"]["problems"]
    assert rows["Bo"]["problems"].endswith("as a notebook, and scores 0. Ask for it again.")


def test_canvas_files_find_their_lessons_and_none_is_dropped(course):
    first, second, other = version(course, 1), version(course, 2), version(course, 1, "other")
    files = {
        "doejo_LATE_12_1000_lesson-1.ipynb": second,
        "doejo_LATE_12_999_lesson.ipynb": first,
        "doejo_LATE_12_1001_lesson-2.ipynb": other,
        "al_13_1_work.zip": course.zipped({"w/other.ipynb": other, "__MACOSX/w/._other.ipynb": ""}),
        "al_13_2_damaged.zip": "no zip",
        "al_13_3_Untitled.ipynb": "{}",
        "nobody.ipynb": first,
    }
    course.download("course_12_3_submissions.zip", files)
    course.nbgrader("zip_collect", "week")
    assert submitted(course) == {
        "doejo_12/week/lesson.ipynb": second,
        "doejo_12/week/other1_lesson.ipynb": first,
        "doejo_12/week/other.ipynb": other,
        "al_13/week/other.ipynb": other,
        "al_13/week/damaged.zip": "no zip",
        "al_13/week/Untitled.ipynb": "{}",
    }
    for warning in [
        "nobody.ipynb fits no student",
        "al_13: Untitled.ipynb fits no lesson",
        "damaged.zip cannot be unpacked",
        "doejo_12: lesson.ipynb is another copy of lesson.ipynb",
    ]:
        assert warning in course.log


def test_a_second_download_adds_to_the_first_and_destroys_nothing(course):
    jo, al, bo = (f"{name}_assignsubmission_file/lesson.ipynb" for name in ("Jo_1", "Al_2", "Bo_3"))
    first, second = version(course, 1), version(course, 2)
    course.download("week.zip", {jo: first, al: first, bo: "damaged"})
    course.nbgrader("zip_collect", "week")
    by_email = course.hand_in("Bo", course.read()).read_text("utf-8")
    course.download("week (1).zip", {jo: second, al: first}, day=2)
    course.nbgrader("zip_collect", "week", "--force")
    assert submitted(course) == {
        "Jo/week/lesson.ipynb": second,
        "Jo/week/other1_lesson.ipynb": first,
        "Al/week/lesson.ipynb": first,
        "Bo/week/lesson.ipynb": by_email,
    }
    assert submitted(course, "downloaded/week/replaced") == {}

    course.download("week (2).zip", {bo: second}, day=3)
    course.nbgrader("zip_collect", "week", "--force")
    assert submitted(course)["Bo/week/lesson.ipynb"] == second
    assert submitted(course, "downloaded/week/replaced") == {"Bo/1/lesson.ipynb": by_email}
    assert "Bo: what was in" in course.log


def test_a_teachers_own_pattern_is_obeyed(course):
    pattern = r".*week.(?P<student_id>\w+)-(?P<file_id>\w+)"
    course.configure(f"c.FileNameCollectorPlugin.named_regexp = {pattern!r}")
    course.download("week.zip", {"jo-lesson.ipynb": "{}"})
    assert submitted(course.nbgrader("zip_collect", "week")) == {"jo/week/lesson.ipynb": "{}"}
