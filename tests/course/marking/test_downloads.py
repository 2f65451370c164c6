"""From Moodle's or Canvas's download to submitted/, and on to the gradebook."""

import json
import os
import shutil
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
        (
            "Jo_1_assignsubmission_file_Al_2_assignsubmission_file_a.ipynb",
            "Jo",
            1,
            "Al_2_assignsubmission_file_a.ipynb",
        ),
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
        "doejo_12: other1_lesson.ipynb is an older or emptier copy of lesson.ipynb",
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


def students(course):
    return sorted(path.name for path in (course.root / "submitted").iterdir())


MOODLE, CANVAS = "Jo_1_assignsubmission_file/{name}", "jo_1_{upload}_{name}"


@pytest.mark.parametrize("form", [MOODLE, CANVAS])
@pytest.mark.parametrize(
    ("downloads", "chosen"),
    [
        ([{"lesson": 0, "lesson-Copy1": 2}], (0, "lesson-Copy1")),
        ([{"lesson": 2, "lesson-Copy1": 0, "lesson (2)": 1}], (0, "lesson")),
        ([{"lesson-Copy1": 2, "lesson-Copy2": 2}], (0, "lesson-Copy2")),
        ([{"lesson": 2}, {"lesson": 1}], (1, "lesson")),
        ([{"lesson": 1}, {"lesson": 0}], (0, "lesson")),
    ],
)
def test_of_several_copies_the_latest_worked_one_is_taken(marked, form, downloads, chosen):
    texts = {}
    for day, copies in enumerate(downloads):
        files = {}
        for name, answers in copies.items():
            work = marked.work(**dict.fromkeys(["answer_4_1", "answer_4_4"][:answers], 0.8))
            texts[day, name] = json.dumps(work | {"metadata": {"copy": len(texts)}})
            files[form.format(name=f"{name}.ipynb", upload=len(texts))] = texts[day, name]
        marked.download(f"{day}.zip", files, day).collect()
    (folder,) = (marked.root / "submitted").glob("[Jj]o*/week")
    assert (folder / "lesson.ipynb").read_text("utf-8") == texts[chosen]
    assert {path.read_text("utf-8") for path in folder.iterdir()} == set(texts.values())
    assert "name" not in marked.export()[folder.parent.name]["problems"]  # no advice to rename


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        (["Jo_1", "JO_2", "Al_3"], ["Jo_4"], ["Al", "JO_2", "Jo_1", "Jo_4"]),
        (["Jo_2"], ["Jo_1", "Jo_2"], ["Jo", "Jo_1"]),
        (["Jo_2"], ["Jo_1"], ["Jo", "Jo_1"]),
        (["Participant_2"], ["Participant_1", "Participant_2"], ["Participant", "Participant_1"]),
        (["Participant_1", "Participant_2"], ["Al_1", "Jo_2"], ["Participant_1", "Participant_2"]),
    ],
)
def test_a_student_from_moodle_keeps_one_folder(course, first, second, expected):
    for names in (first, second):  # the second zip is saved over the first
        files = {f"{name}_assignsubmission_file/lesson.ipynb": course.read() for name in names}
        course.download("week.zip", files).collect()
    assert students(course) == expected


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ("doejo_1234_5678", "roejo_LATE_1234_5679", "doejo_1234"),
        ("team_1_1234_5678", "team_1_LATE_1234_5679", "team_1_1234"),
        ("anon_a1B2c_5678", "doejo_1234_5678", "anon_a1B2c"),
    ],
)
def test_a_student_from_canvas_keeps_one_folder(course, first, second, expected):
    for day, start in enumerate([first, second]):
        course.download(
            f"{day}.zip", {f"{start}_lesson.ipynb": version(course, day)}, day
        ).collect()
    assert students(course) == [expected]
    assert submitted(course)[f"{expected}/week/lesson.ipynb"] == version(course, 1)


def test_a_return_to_an_earlier_version_is_new_work(course):
    for day, number in enumerate([1, 2, 1]):
        files = {"Jo_1_assignsubmission_file/lesson.ipynb": version(course, number)}
        course.download(f"{day}.zip", files, day).collect()
        assert submitted(course)["Jo/week/lesson.ipynb"] == version(course, number)


def test_a_collection_that_stops_is_not_taken_for_done(course):
    course.hand_in("Jo", course.read())
    course.download("week.zip", {"Jo_1_assignsubmission_file/lesson.ipynb": version(course, 1)})
    course.nbgrader("zip_collect", "week", status=1)
    assert submitted(course.collect()) == {"Jo/week/lesson.ipynb": version(course, 1)}


@pytest.mark.parametrize("text", ['{"Jo": ', '{"Jo": 1}', '{"Jo": {"number": "1"}}'])
def test_a_mistake_in_the_roster_is_named(course, text):
    course.download("week.zip", {"Jo_1_assignsubmission_file/lesson.ipynb": course.read()})
    (course.root / "downloaded/week/students.json").write_text(text)
    assert "students.json" in course.nbgrader("zip_collect", "week", status=1).log


JO = MOODLE.format(name="lesson.ipynb")


def copy_to_another_machine(archive):
    for tick, path in enumerate(sorted(archive.iterdir())):
        os.utime(path, (2e9 + tick,) * 2)


@pytest.mark.parametrize("as_folders", [False, True], ids=["zips", "unzipped by the browser"])
@pytest.mark.parametrize(
    "upset",
    [
        copy_to_another_machine,
        lambda archive: (archive / "first.zip").rename(archive / "old.zip"),
        lambda archive: shutil.rmtree(archive.with_name("extracted")),
    ],
    ids=["copied", "renamed", "tidied"],
)
def test_the_order_of_downloads_is_that_in_which_they_were_seen(course, upset, as_folders):
    archive = course.root / "downloaded/week/archive"
    for number, name in enumerate(["first.zip", "again.zip"]):
        course.download(name, {JO: version(course, number)}, day=9 - number)
        if as_folders:
            shutil.unpack_archive((archive / name).rename(course.root / name), archive / name)
        course.collect()
    upset(archive)
    copy_to_another_machine(archive)
    course.download("scan.zip", {MOODLE.format(name="scan.pdf"): "a scan"}).collect()
    assert submitted(course) == {
        "Jo/week/lesson.ipynb": version(course, 1),
        "Jo/week/other1_lesson.ipynb": version(course, 0),
        "Jo/week/scan.pdf": "a scan",
    }


def test_downloads_that_are_first_seen_together_go_by_their_times_and_say_so(course):
    course.download("b.zip", {JO: version(course, 1)}, day=1)
    course.download("a.zip", {JO: version(course, 2)}, day=2).collect()
    assert submitted(course)["Jo/week/lesson.ipynb"] == version(course, 2)
    assert "oldest first: b.zip, a.zip" in course.log


def test_saving_over_a_download_does_not_bring_older_work_back(course):
    course.download("week.zip", {JO: version(course, 1)}).collect()
    course.download("late.zip", {JO: version(course, 2)}, day=2).collect()
    course.download("late.zip", {"Al_2_assignsubmission_file/a.pdf": ""}, day=3).collect()
    assert submitted(course)["Jo/week/lesson.ipynb"] == version(course, 2)


DAMAGE = {
    "half": ("second.zip", lambda whole: whole[: len(whole) // 2]),
    "a student's zip at its end": ("second.zip", lambda whole: whole[:-30]),
    "empty": ("second.zip", lambda whole: b""),
    "altered": ("second.zip", lambda whole: whole.replace(b"nbformat", b"nbformax")),
    "a page to log in": ("second.zip", lambda whole: b"<html>"),
    "named like a student's": ("maths_2030_1_week.zip", lambda whole: whole[:99]),
    "not yet finished": ("Unconfirmed 1.crdownload", lambda whole: whole[:99]),
    "in a folder": ("second.zip.download/second.zip", lambda whole: whole[:99]),
}


@pytest.mark.parametrize(("name", "damage"), DAMAGE.values(), ids=DAMAGE)
def test_a_download_that_cannot_be_read_fails_and_changes_nothing(course, name, damage):
    course.download("first.zip", {JO: version(course, 1)}).collect()
    before = submitted(course), submitted(course, "downloaded/week/extracted")
    files = {JO: version(course, 2), MOODLE.format(name="data.zip"): course.zipped({"a.txt": ""})}
    (path := course.root / "downloaded/week/archive" / name).parent.mkdir(exist_ok=True)
    path.write_bytes(damage(course.zipped(files)))
    course.nbgrader("zip_collect", "week", "--force", status=1)
    assert f"{path.name} cannot be unpacked" in course.log
    assert (submitted(course), submitted(course, "downloaded/week/extracted")) == before
    path.unlink()
    assert "has not been collected" in course.export()["Jo"]["problems"]
    course.download("second.zip", files, day=2).collect()
    assert submitted(course)["Jo/week/lesson.ipynb"] == version(course, 2)
    assert "collected" not in course.export()["Jo"]["problems"]


def test_files_that_were_put_in_extracted_by_hand_are_not_replaced_unasked(course):
    (path := course.root / "downloaded/week/extracted/mine" / JO).parent.mkdir(parents=True)
    path.write_text(version(course, 1))
    assert submitted(course.nbgrader("zip_collect", "week")) == {
        "Jo/week/lesson.ipynb": version(course, 1)
    }
    course.download("week.zip", {JO: version(course, 2)})
    assert "--force" in course.nbgrader("zip_collect", "week", status=1).log and path.exists()


def test_nbgraders_strict_leaves_out_a_notebook_that_fits_no_lesson(course):
    course.download("week.zip", {JO: version(course, 1), MOODLE.format(name="a.ipynb"): "{}"})
    course.nbgrader("zip_collect", "week", "--strict")
    assert list(submitted(course)) == ["Jo/week/lesson.ipynb"]


def test_a_teachers_own_extractor_is_kept(course):
    course.configure(
        "from nbgrader.plugins import ExtractorPlugin\n"
        "c.ZipCollectApp.extractor_plugin = type('Mine', (ExtractorPlugin,), {})"
    )
    course.download("week.zip", {JO: version(course, 1)}).collect()
    assert list(submitted(course, "downloaded/week/extracted")) == [f"week/{JO}"]
    assert "collected" not in course.export()["Jo"]["problems"]


@pytest.mark.parametrize(
    ("setting", "value", "archive", "extracted"),
    [
        ("archive_directory", "zips", "downloaded/week/zips", "downloaded/week/extracted"),
        ("extracted_directory", "open", "downloaded/week/archive", "downloaded/week/open"),
        ("downloaded_directory", "in", "in/week/archive", "in/week/extracted"),
    ],
)
@pytest.mark.parametrize("on_the_command_line", [False, True])
def test_nbgraders_settings_for_the_folders_are_obeyed(
    course, setting, value, archive, extracted, on_the_command_line
):
    (course.root / archive).mkdir(parents=True)
    (course.root / archive / "week.zip").write_bytes(course.zipped({JO: version(course, 1)}))
    course.configure(f"c.ZipCollectApp.{setting} = {'unused' if on_the_command_line else value!r}")
    options = [f"--ZipCollectApp.{setting}={value}"] if on_the_command_line else []
    course.nbgrader("zip_collect", "week", *options)
    assert list(submitted(course)) == ["Jo/week/lesson.ipynb"]
    assert len(submitted(course, extracted)) == 1


def test_a_wrong_order_can_be_corrected_as_the_manual_says(course):
    course.download("new.zip", {JO: version(course, 2)}).collect()
    course.download("old.zip", {JO: version(course, 1)}, day=2).collect()
    text = (path := course.root / "downloaded/week/downloads.json").read_text()
    path.write_text(text.replace('"order": 1', '"order": "3"'))
    assert "downloads.json" in course.nbgrader("zip_collect", "week", status=1).log
    assert "downloads.json" in course.export()["Jo"]["problems"]
    path.write_text(text.replace('"order": 1', '"order": 3'))
    shutil.rmtree(course.root / "submitted/Jo/week")
    assert submitted(course.collect())["Jo/week/lesson.ipynb"] == version(course, 2)
