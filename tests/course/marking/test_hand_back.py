"""From each platform's download to the files that go back to it."""

import json
import shutil
from pathlib import PurePosixPath

import pytest


class Moodle:
    @staticmethod
    def file(name, number, file="lesson.ipynb"):
        return f"{name}_{number}_assignsubmission_file/{file}"

    @staticmethod
    def student(name, number):
        return f"{name}_{number}" if name == "sam" else name

    @staticmethod
    def sheet(cells):
        header = [
            "Identifier",
            "Full name",
            "Group",
            "Grade",
            "Maximum Grade",
            "Last modified (grade)",
        ]
        return [
            header,
            *([f"Participant {n}", "Ann", "", cell, "10.00", "-"] for n, cell in cells.items()),
        ]

    @staticmethod
    def marks(rows):
        return {int(row[0].split()[-1]): row[1] for row in rows[1:]}

    @staticmethod
    def recipient(path):
        _, number, *plugin = PurePosixPath(path).parts[0].split("_")
        assert plugin[:2] == ["assignsubmission", "file"]
        return int(number)


class Canvas:
    @staticmethod
    def file(name, number, file="lesson.ipynb"):
        return f"{name}_{number}_{1000 + number}_{file}"

    @staticmethod
    def student(name, number):
        return f"{name}_{number}"

    @staticmethod
    def sheet(cells):
        top = [
            ["Student", "ID", "Section", "Quiz (1)", "Week (2)"],
            ["Points Possible", "", "", "5", "10.00"],
        ]
        return [*top, *(["Ann", str(number), "A", "4", cell] for number, cell in cells.items())]

    @staticmethod
    def marks(rows):
        return {int(row[1]): row[-1] for row in rows[1:]}

    @staticmethod
    def recipient(path):
        user, upload, *_ = (int(part) for part in path.split("_") if part.isdigit())
        assert upload == 1000 + user
        return user


CELLS = {101: "", 102: "", 103: "", 104: "6.5"}  # 104 has handed nothing in


@pytest.fixture(scope="module", params=[Moodle, Canvas])
def marked_class(request, new_course):
    """Out of 3: ann has 2, and her proof is still to be read. The two called sam have 1 and 0."""
    platform, course = request.param, new_course(lesson=["4.1", "4.4"])
    source = course.read("source")
    source.cells.append(course.own("why", "Because.", kind="question"))
    course.write(source)
    course.nbgrader("generate_assignment", "week")
    files = {
        platform.file("ann", 101): course.work(answer_4_1="0.8  # by 101", answer_4_4=8),
        platform.file("ann", 101, "proof.pdf"): "a scan",
        platform.file("sam", 102): course.work(answer_4_1="0.8  # by 102"),
        platform.file("sam", 103): course.work(answer_4_1="0.6  # by 103"),
    }
    return platform, course.download("week.zip", files).collect().nbgrader("autograde", "week")


@pytest.fixture
def platform(marked_class):
    return marked_class[0]


@pytest.fixture
def course(marked_class, tmp_path):
    return marked_class[1].copy(tmp_path / "course")


@pytest.fixture
def back(platform, course):
    """The marks by number, and the numbers of those who get feedback."""

    def back(cells=CELLS):
        rows, course.pages = course.hand_back(platform.sheet(cells))
        return platform.marks(rows), sorted(map(platform.recipient, course.pages))

    return back


def test_marks_are_scaled_and_a_question_waits_for_its_mark(platform, course, back):
    assert back() == ({102: "3.33", 103: "0.00"}, [102, 103])
    assert "scaled from a maximum of 3 to one of 10.00" in course.log
    assert "Cell why is still to be marked by hand" in course.log.partition("HELD BACK")[2]

    course.mark_by_hand(platform.student("ann", 101), "why", 0.5)
    assert back() == ({101: "8.33", 102: "3.33", 103: "0.00"}, [101, 102, 103])
    assert "HELD BACK" not in course.log
    for path, page in course.pages.items():
        number = platform.recipient(path)
        assert [each for each in CELLS if f"# by {each}" in page] == [number]
        assert ("Score: 2.5 / 3.0" in page and "proof.pdf" in page) == (number == 101)


def test_a_stale_mark_is_held_back(platform, course, back):
    course.mark_by_hand(platform.student("ann", 101), "why", 1)
    files = {
        platform.file("ann", 101, "proof.pdf"): "a better scan",
        platform.file("sam", 102): course.work(answer_4_1=0.8, answer_4_4=8),
        platform.file("late", 104): course.work(answer_4_1=0.8),
    }
    course.download("late.zip", files, day=2).collect()
    assert back(CELLS | {102: "3.33"}) == ({103: "0.00"}, [103])
    for note in ("files beside it have changed", "It has changed", "not been marked"):
        assert note in course.log

    course.nbgrader("autograde", "week")
    assert back() == ({102: "6.67", 103: "0.00"}, [102, 103])
    assert "by hand before the work changed" in course.log
    assert "3.33 would replace the 6.5" in course.log


def test_a_change_to_the_assignment_holds_everyone_back(course, back):
    source = course.read("source")
    course.cell(source, "check-4_1").metadata.nbgrader.points = 5
    course.write(source)
    course.nbgrader("generate_assignment", "week", "--force")
    assert back() == ({}, [])


def test_so_does_a_new_locked_cell(course, back):
    source = course.read("source")
    source.cells.append(cell := course.own("data", "answer_4_1 = 0"))
    cell.metadata.nbgrader.grade = False
    del cell.metadata.nbgrader["points"]
    course.write(source)
    course.nbgrader("generate_assignment", "week", "--force")
    assert back() == ({}, [])


def test_a_mark_in_the_sheet_is_replaced_only_if_psc_sent_it(platform, course, back):
    sam = platform.student("sam", 102)
    assert back(CELLS | {102: "3.33", 103: "8"})[0] == {102: "3.33"}
    assert "0 would replace the 8" in course.log
    course.mark_by_hand(sam, "check-4_4", 1)
    for _ in range(2):  # the second time, the first upload has still not been made
        assert back(CELLS | {102: "3.33"})[0][102] == "6.67"
    assert 102 not in back(CELLS | {102: "5"})[0]
    assert back(CELLS | {102: "6.67"})[0][102] == "6.67"
    assert 102 not in back(CELLS | {102: "3.33"})[0]  # which the teacher has put back


def test_a_release_lasts_while_the_doubt_is_the_same(platform, course, back):
    sheet = platform.sheet(CELLS | {102: "5"})
    names = [f"--release={platform.student(*who)}" for who in [("sam", 102), ("ann", 101)]]
    assert platform.marks(course.hand_back(sheet, *names)[0]) == {102: "3.33", 103: "0.00"}
    assert 102 in back(CELLS | {102: "5"})[0] and 102 not in back(CELLS | {102: "6"})[0]
    for name, count in [("nobody", 0), ("Ann", 3)]:
        with pytest.raises(SystemExit, match=f"fits {count} students"):
            course.hand_back(sheet, f"--release={name}")


def test_the_upload_of_a_release_that_kept_no_record_is_known(platform, course, back):
    back()
    (course.root / "returned/week/sent.json").unlink()
    course.mark_by_hand(platform.student("sam", 102), "check-4_4", 1)
    assert back(CELLS | {102: "3.33", 103: "3.33"})[0] == {102: "6.67"}


def test_a_cell_that_would_drop_the_mark_is_named(course, back):
    assert 102 not in back(CELLS | {102: "N/A"})[0] and "empty" not in course.log


def test_a_damaged_resubmission_does_not_bring_back_the_old_mark(platform, course, back):
    half = json.dumps(course.work(answer_4_1=0.8))[:99]
    course.download("late.zip", {platform.file("sam", 102): half}, day=2).collect()
    course.nbgrader("autograde", "week")
    assert 102 not in back()[0] and "cannot be read as a notebook" in course.log
    sam = platform.student("sam", 102)
    course.mark_by_hand(sam, "why", 0)
    assert 102 not in back()[0]
    assert (
        platform.marks(course.hand_back(platform.sheet(CELLS), "--release", sam)[0])[102] == "0.00"
    )


@pytest.mark.parametrize("file", ["work.zip", "mine.ipynb", "lesson.pdf", "lesson.ipynb"])
def test_nor_does_one_with_no_answers_to_mark(platform, course, back, file):
    content = course.work() if file == "lesson.ipynb" else "nothing to be read"
    course.download("late.zip", {platform.file("sam", 102, file): content}, day=2).collect()
    course.nbgrader("autograde", "week").mark_by_hand(platform.student("sam", 102), "why", 0)
    assert back()[0] == {103: "0.00"} and "from an earlier download" in course.log


def test_a_release_does_not_outlast_its_reason_or_the_work(platform, course, back):
    sam = platform.student("sam", 102)
    course.hand_back(platform.sheet(CELLS | {102: "7"}), f"--release={sam}")
    assert 102 in back(CELLS | {102: "3.33"})[0] and 102 not in back(CELLS | {102: "7"})[0]
    course.mark_by_hand(sam, "why", 2)
    assert 102 not in back()[0] and "got 2 by hand, and is now out of 1" in course.log
    course.hand_back(platform.sheet(CELLS), f"--release={sam}")
    assert back()[0][102] == "10.00" and "You have released it" in course.log
    course.hand_in(sam, course.read(f"submitted/{sam}") | {"metadata": {"saved": "again"}})
    assert 102 not in back()[0]


def test_work_with_no_row_and_an_excused_student_are_named(course, back):
    assert back({101: "", 102: "EX"}) == ({}, [])
    assert "number 103 is not in the sheet" in course.log and "says 'EX'" in course.log


def test_a_penalty_and_extra_credit_count(platform, course, back):
    with course.gradebook() as book:
        for number, extra, penalty in [(101, 0, 9), (102, 0, 0.25), (103, 6, 0)]:
            name = "ann" if number == 101 else "sam"
            grade = book.find_grade("check-4_1", "lesson", "week", platform.student(name, number))
            grade.extra_credit, grade.notebook.late_submission_penalty = extra, penalty
        book.db.commit()
    course.mark_by_hand(platform.student("ann", 101), "why", 1)
    marks, _ = back()
    assert marks[101] == "0.00"  # and not below it
    assert (marks[102], marks[103]) == ("2.50", "10.00" if platform is Moodle else "20.00")


def test_the_downloads_may_be_tidied_away_or_the_roster_lost(course, back, tmp_path):
    expected, folder = back(), course.root / "downloaded/week"
    (folder / "students.json").rename(tmp_path / "students.json")
    assert back() == expected
    shutil.rmtree(folder / "extracted")
    (tmp_path / "students.json").rename(folder / "students.json")
    assert back() == expected


def test_the_wrong_sheet_is_refused_and_the_last_files_are_kept(platform, course, back):
    back()
    files = {path: path.read_bytes() for path in (course.root / "returned/week").iterdir()}
    with pytest.raises(SystemExit, match="No student's number is in this"):
        back({201: "", 202: ""})
    with pytest.raises(SystemExit, match=f"The work came from {platform.__name__}"):
        course.hand_back((Canvas if platform is Moodle else Moodle).sheet(CELLS))
    assert {path: path.read_bytes() for path in (course.root / "returned/week").iterdir()} == files


def test_a_scan_with_no_notebook_is_not_taken_for_a_zero(platform, course, back):
    course.download("late.zip", {platform.file("late", 104, "all.pdf"): "a scan"}, day=2).collect()
    assert 104 not in back()[0]
    assert "copy the released notebook" in course.log and "give it that name." not in course.log
    student = platform.student("late", 104)
    course.hand_in(student, course.read())
    course.nbgrader("autograde", "week").mark_by_hand(student, "why", 1)
    assert back(CELLS | {104: ""})[0][104] == "3.33"


@pytest.mark.parametrize("name", ["late.zip", "week.zip"])
def test_a_download_that_has_not_been_collected_stops_it(platform, course, back, name):
    course.download(name, {platform.file("sam", 102): course.work()}, day=2)
    with pytest.raises(SystemExit, match=f"{name} has not been collected"):
        back()


def test_it_looks_for_downloads_where_the_teacher_keeps_them(platform, course, back):
    before = back()[0]
    course.download("late.zip", {platform.file("sam", 102, "a.txt"): "notes"}, day=2)
    (course.root / "downloaded").rename(course.root / "inbox")
    course.configure("c.ZipCollectApp.downloaded_directory = 'inbox'")
    with pytest.raises(SystemExit, match=r"late\.zip has not been collected"):
        back()
    assert all("late.zip" in row["problems"] for row in course.export().values())
    (course.root / "inbox/week/archive/late.zip").unlink()
    assert back()[0] == before != {}


def test_a_missing_lesson_scores_0_unless_another_file_may_be_it(new_course):
    course = new_course(lesson=["4.1"], other=["4.4"]).nbgrader("generate_assignment", "week")
    files = {Moodle.file("ann", number): course.work(answer_4_1=0.8) for number in (101, 102)}
    files[Moodle.file("ann", 102, "other.ipynb.txt")] = course.work("other", answer_4_4=8)
    course.download("week.zip", files).collect().nbgrader("autograde", "week")
    assert Moodle.marks(course.hand_back(Moodle.sheet({101: "", 102: ""}))[0]) == {101: "5.00"}
    assert "other.ipynb.txt was not marked. If it is other.ipynb, give it that name" in course.log


def test_two_folders_with_one_number_are_both_held_back(platform, course, back):
    course.hand_in("by email", course.work())
    roster = json.loads((path := course.root / "downloaded/week/students.json").read_bytes())
    path.write_text(json.dumps(roster | {"by email": {"number": 102}}))
    assert back() == ({103: "0.00"}, [103])
    assert course.log.count("Another folder has the number 102 too") == 2


@pytest.mark.parametrize("forgets", [False, True], ids=["today's roster", "an earlier one"])
def test_each_canvas_page_goes_with_its_own_notebooks_upload(new_course, forgets):
    course = new_course(lesson=["4.1"], other=["4.4"]).nbgrader("generate_assignment", "week")
    files = {
        "ann_101_7_mine.ipynb": course.work("other", answer_4_4=8),
        "ann_101_8_lesson.ipynb": course.work(answer_4_1=0.8),
        "ann_101_9_lesson-1.ipynb": course.work(),
        "ann_101_10_scan.pdf": "a scan",
    }
    course.download("week.zip", files).collect().nbgrader("autograde", "week")
    if forgets:
        roster = json.loads((path := course.root / "downloaded/week/students.json").read_bytes())
        del roster["ann_101"]["prefixes"]
        path.write_text(json.dumps(roster))
    else:
        shutil.rmtree(course.root / "downloaded/week/extracted")
    _, pages = course.hand_back(Canvas.sheet({101: "", 102: ""}))
    assert sorted(pages) == ["ann_101_7_other.html", "ann_101_8_lesson.html"]
    assert "does not say whether these have handed in" in course.log


@pytest.mark.parametrize(
    ("sheet", "folder", "mark"),
    [
        (Moodle, "Doe, Jo_101_assignsubmission_file", "5.00"),
        (Canvas, "ann_101", "5.00"),
        (Canvas, "101", None),
        (Canvas, "student_101", None),
        (Canvas, "a_101", None),  # which is the row's section, and a part of its name
        (Moodle, "Ann_101", None),
        (Moodle, "participant_101", None),
    ],
)
def test_a_folder_that_was_filled_by_hand_may_give_the_number(marked, sheet, folder, mark):
    for step in ("submitted", "autograded"):
        shutil.copytree(marked.root / step / "ann", marked.root / step / folder)
    with marked.gradebook() as book:
        book.add_student(folder)
        book.add_submission("week", folder)
        book.find_grade("check-4_1", "lesson", "week", folder).auto_score = 1
        book.find_grade("check-4_4", "lesson", "week", folder).auto_score = 0
        book.db.commit()
    (marked.root / "downloaded/week").mkdir(parents=True)
    (marked.root / "downloaded/week/students.json").write_text('{"ann": {"number": 102}}')
    rows, _ = marked.hand_back(sheet.sheet({101: "", 102: ""}))
    assert sheet.marks(rows) == ({101: mark} if mark else {}) | {102: "5.00"}
    assert ("No upload to Canvas is known" in marked.log) == (sheet is Canvas)


def test_a_folder_that_is_not_ready_is_named(new_course):
    course = new_course(lesson=["4.1"])
    for message, step in [
        ("no assignment 'week'", lambda: None),
        ("No work for week is here", lambda: course.nbgrader("generate_assignment", "week")),
        ("nbgrader_config.py has an error", lambda: course.configure("= a slip")),
        ("is not a course folder", (course.root / "nbgrader_config.py").unlink),
    ]:
        step()
        with pytest.raises(SystemExit, match=message):
            course.hand_back(Moodle.sheet(CELLS))
    assert not (course.root / "returned").exists()
