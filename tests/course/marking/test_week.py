"""`mark`, as a teacher runs it."""

import csv
import os
import signal
import zipfile

import psutil
import pytest
from nbformat.v4 import new_code_cell
from servers import is_alive, soon

from psc.course.__main__ import main

HEADER = "Identifier,Full name,Grade,Maximum Grade,Last modified (grade)\n"
NAMES = {1: "Ann", 2: "Bo [B]", 3: "Cy"}


@pytest.fixture
def course(new_course):
    return new_course(lesson=["4.1", "4.4"]).nbgrader("generate_assignment", "week")


def given(course, works):
    """The options for a download of these, by number, and for a sheet."""
    files = {f"{NAMES[n]}_{n}_assignsubmission_file/lesson.ipynb": works[n] for n in works}
    (download := course.root.parent / "week.zip").write_bytes(course.zipped(files))
    rows = [f"Participant {number},{name},,10,-\n" for number, name in NAMES.items()]
    (sheet := course.root.parent / "sheet.csv").write_text("".join([HEADER, *rows]))
    return f"--download={download}", f"--sheet={sheet}"


def sent(course):
    with (course.root / "returned/week/marks.csv").open(encoding="utf-8-sig") as file:
        return {int(row["Identifier"][-1]): float(row["Grade"]) for row in csv.DictReader(file)}


def written(course, step):
    paths = (course.root / step).glob("*/week/lesson.*")
    return {path.parts[-3]: path.stat().st_mtime_ns for path in paths}


def changed(course, step, before):
    return sorted(name for name, when in written(course, step).items() if before.get(name) != when)


def test_a_week_and_then_only_what_is_left(course):
    works = {1: course.work(answer_4_1=0.8), 2: course.work(), 3: "half a noteb"}
    course.mark(*given(course, works))
    assert sent(course) == {1: 5, 2: 0} and course.grades()["Ann"]["score"] == "1.0"
    assert "3/3" in course.log and "2 of 3 marks go out" in course.log
    assert "Cy\n    lesson.ipynb: It cannot be read" in course.log.partition("HELD BACK")[2]
    assert "Warning" not in course.log and "WARNING" not in course.log

    marked, pages = written(course, "autograded"), written(course, "feedback")
    course.mark_by_hand("Ann", "check-4_4", 0.5)
    course.mark(*given(course, works | {2: course.work(answer_4_4=8)}), "--release=Cy")
    assert sent(course) == {1: 7.5, 2: 5, 3: 0}
    assert changed(course, "autograded", marked) == ["Bo [B]"]
    assert changed(course, "feedback", pages) == ["Ann", "Bo [B]"]
    with zipfile.ZipFile(course.root / "returned/week/feedback.zip") as archive:
        assert b"Score: 1.5 / 2.0" in archive.read("Ann_1_assignsubmission_file/lesson.html")

    pages = written(course, "feedback")
    assert "2 of 3 marks are ready" in course.mark().log and "Marking" not in course.log
    assert written(course, "feedback") == pages


@pytest.mark.skipif(os.name != "posix", reason="Windows has no such signals")
@pytest.mark.parametrize("ending", ["Ctrl+C", "kill -9"])
def test_it_can_be_stopped_and_run_again(course, ending, no_sandbox):
    slow = course.work(answer_4_1=0.8)
    slow.cells.insert(0, new_code_cell("import subprocess; subprocess.run(['sleep', '9.5'])"))
    options = given(course, {1: course.work(answer_4_4=8), 2: slow})
    process = course.start(*options)

    def family():
        children = psutil.Process(process.pid).children(recursive=True)
        return children if any(each.name() == "sleep" for each in children) else None

    assert soon((course.root / "feedback/Ann/.week.made_from").exists)
    assert (children := soon(family))
    before = written(course, "autograded")
    with pytest.raises(SystemExit, match="being marked by another command"):
        main(["mark", str(course.root), "--name=week"])
    os.killpg(process.pid, signal.SIGINT) if ending == "Ctrl+C" else process.kill()
    assert "Traceback" not in process.communicate()[0]
    _, alive = psutil.wait_procs(children, timeout=20 if no_sandbox else 3)
    assert not any(map(is_alive, alive))
    assert "cut short" in course.export()["Bo [B]"]["problems"]
    assert sent(course.mark(*options)) == {1: 5, 2: 5}
    assert changed(course, "autograded", before) == ["Bo [B]"]


@pytest.mark.parametrize("is_lesson", [True, False])
def test_a_fault_of_this_machines_holds_the_mark_until_it_is_mended(course, is_lesson):
    source = course.read("source")
    for cell in source.cells[3::2]:
        cell.metadata.tags = ["check"] if is_lesson else []
    source.cells[1].source = f"open('data.txt')\n{source.cells[1].source}"
    course.write(source)
    course.nbgrader("generate_assignment", "week", "--force")
    options = given(course, {1: course.work(answer_4_1=0.8)})
    assert sent(course.mark(*options)) == {} and "raised FileNotFoundError" in course.log
    (course.root / "source/week/data.txt").touch()
    assert sent(course.mark(*options)) == {1: 5}


def test_a_bad_download_is_refused_and_does_not_stand_in_the_way(new_course, course):
    other = new_course(other=["5.2"]).nbgrader("generate_assignment", "week").read(name="other")
    download, _ = given(course, {})
    files = {f"{name}_{n}_assignsubmission_file/other.ipynb": other for n, name in NAMES.items()}
    for content, message in [
        (course.zipped(files | {"Di_4_assignsubmission_file/a.ipynb": "ha"}), "another assignment"),
        (course.zipped(files)[:99], "cannot be unpacked"),
    ]:
        (course.root.parent / "week.zip").write_bytes(content)
        assert message in course.mark(download, status=1).log
        assert not (course.root / "submitted").exists()
    assert "not a zip" in course.mark(f"--download={course.root.parent}/sheet.csv", status=1).log
    assert sent(course.mark(*given(course, {1: course.work(answer_4_1=0.8)}))) == {1: 5}


def test_a_time_that_is_added_after_marking_brings_its_penalty(marked):
    marked.configure("c.LateSubmissionPlugin.penalty_method = 'zero'")
    with marked.gradebook() as book:
        book.update_or_create_assignment("week", duedate="2020-01-01 00:00:00")
    (marked.root / "submitted/ann/week/timestamp.txt").write_text("2020-01-02 00:00:00 UTC")
    assert "timestamp.txt has changed" in marked.export()["ann"]["problems"]
    row = marked.mark().grades()["ann"]
    assert (row["score"], row["problems"]) == ("0.0", "It was late, which cost 1.")


def test_a_case_study_is_not_marked_without_its_data(marked, monkeypatch):
    def offline(dataset):
        raise OSError(f"Could not download {dataset}.")

    monkeypatch.setattr("psc.course.marking.submission.fetch", offline)
    release = marked.read()
    release.metadata.psc = {"data": "wifi"}
    marked.write(release, "release")
    assert "download wifi" in marked.nbgrader("autograde", "week", "--force", status=1).log


def test_another_collector_is_not_let_loose_on_the_submissions(marked):
    pattern = r".*\W(?P<student_id>\w+)-(?P<file_id>\w+)"
    marked.configure(f"c.FileNameCollectorPlugin.named_regexp = {pattern!r}")
    marked.download("week.zip", {"ann-lesson.ipynb": "{}"})
    assert marked.mark().grades()["ann"]["score"] == "1.0"
    assert "zip_collect" in marked.mark(given(marked, {})[0], status=1).log


def test_without_pscs_settings_nothing_is_run(marked):
    (marked.root / "nbgrader_config.json").unlink()
    (marked.root / "nbgrader_config.py").write_text("c.Execute.timeout = 9")
    assert "does not call psc's configure" in marked.mark(status=1).log
