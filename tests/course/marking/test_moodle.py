"""What Moodle's worksheet says of each row, in English and in another language."""

import time
from datetime import datetime, timedelta

import pytest

ENGLISH = [
    *("Identifier", "Full name", "Email address", "Status", "Group", "Grade", "Maximum Grade"),
    *("Grade can be changed", "Last modified (submission)", "Online text"),
    *("Last modified (grade)", "Feedback comments"),
]
GERMAN = [
    *("ID", "Vollständiger Name", "E-Mail-Adresse", "Status", "Gruppe", "Bewertung", "Bestwertung"),
    *("Bewertung kann geändert werden", "Zuletzt geändert (Abgabe)", "Texteingabe online"),
    *("Zuletzt geändert (Bewertung)", "Feedback als Kommentar"),
]
WORDS = {
    "English": (ENGLISH, "Participant ", "Yes", "No", "Friday, 25 December 2020, 10:47 AM"),
    "German": (GERMAN, "Teilnehmer/in", "Ja", "Nein", "Freitag, 25. Dezember 2020, 10:47"),
}
DAY = 8000  # of the download, which is 5 August 2023
NAMES = {1: "Di Dunn", 2: "Zoe Zane", 3: "Ed Late", 4: "Flo Absent"}


@pytest.fixture(params=WORDS)
def sheet(request):
    header, participant, yes, no, date = WORDS[request.param]
    submitted = {"English": "Submitted for grading", "German": "Abgegeben"}[request.param]

    def sheet(locked=(), graded=(), without=("Group",), names=NAMES, **changes):
        rows = [
            [
                *(f"{participant}{n}", name, f"student{n}@example.org", submitted, "Zoe & Jo", ""),
                *("30.00", no if n in locked else yes, "-" if n == 4 else date, "=1+1"),
                *(date if n in graded else "-", "See 1a, 2b and 3c"),
            ]
            for n, name in names.items()
        ]
        for name, cells in changes.items():
            for number, cell in cells.items():
                rows[number - 1][{"status": 3, "date": 8}[name]] = cell
        kept = [at for at, name in enumerate(ENGLISH) if name not in without]
        return [[row[at] for at in kept] for row in [header, *rows]]

    sheet.participant = participant.replace("/", "").strip()  # as a download spells it
    return sheet


@pytest.fixture(scope="module")
def marked_class(new_course):
    course = new_course(lesson=["4.1"]).nbgrader("generate_assignment", "week")
    work = course.work(answer_4_1=0.8)
    files = {f"{NAMES[n]}_{n}_assignsubmission_file/lesson.ipynb": work for n in (1, 2)}
    return course.download("week.zip", files, DAY).collect().nbgrader("autograde", "week")


@pytest.fixture
def course(marked_class, tmp_path):
    return marked_class.copy(tmp_path / "course")


def sent(course, sheet):
    """The numbers of those who get a mark, who are also those who get feedback."""
    rows, pages = course.hand_back(sheet)
    numbers = [int(row[0][-1]) for row in rows[1:]]
    assert numbers == sorted(int(page.split("_")[1]) for page in pages)
    return numbers


def downloaded_as(course, *names):
    """A later download has the same work under these names."""
    work = (course.root / "submitted/Di Dunn/week/lesson.ipynb").read_bytes()
    files = {f"{name}_assignsubmission_file/lesson.ipynb": work for name in names}
    return course.download("again.zip", files, DAY + 1).collect()


def test_every_row_is_accounted_for(course, sheet):
    assert sent(course, sheet(locked=[2])) == [1]
    assert "1 of 2 marks go out" in course.log and "2 of the sheet's 4 rows have no" in course.log
    assert "Ed Late" in course.log.partition("HANDED IN")[2] and "Flo" not in course.log
    assert "locked its mark" in course.log.partition("Zoe Zane")[2]


def test_the_upload_has_three_columns(course, sheet):
    header, first, *_ = given = sheet(graded=[1])
    rows, _ = course.hand_back(given)
    assert rows[:2] == [[header[0], header[4], header[9]], [first[0], "30.00", first[9]]]


@pytest.mark.parametrize(("graded", "is_needed"), [([], False), ([3], False), ([1], True)])
def test_the_tick_box_is_named_when_one_of_our_marks_needs_it(course, sheet, graded, is_needed):
    course.hand_back(sheet(graded=graded))
    assert ("Tick the box" in course.log) == is_needed


@pytest.mark.parametrize("without", [(), ("Email address",), ("Full name", "Email address")])
def test_a_groups_number_is_not_taken_for_a_students(course, sheet, without):
    downloaded_as(course, "Zoe amp; Jo_1", "Zoe_2")
    assert sent(course, sheet(without=without)) == []
    assert course.log.count("may be a group's") == 2
    assert sent(course, sheet(without=without, names={7: "Zoe Zane"})) == []


def test_with_no_room_for_groups_a_name_may_be_spelt_in_any_way(course, sheet):
    assert sent(course, sheet(names={1: "Di Married", 2: "?? Zane"})) == [1, 2]


def test_another_column_before_the_marks_holds_nobody_back(course, sheet):
    assert sent(course, sheet(without=(), names={1: "Dunn, Di", 2: "Zoe Zane"})) == [1, 2]
    downloaded_as(course, f"{sheet.participant}_1", f"{sheet.participant}_2")
    assert sent(course, sheet(without=("Full name", "Email address"))) == [1, 2]


@pytest.mark.parametrize(
    ("date", "reason"),
    [
        ("Monday, 7 August 2023, 9:05 PM", "Give a fresh download"),
        ("Montag, 7. August 2023, 21:05", "Give a fresh download"),
        ("lundi 7 août 2023, 21:05", "Give a fresh download"),
        ("2023年 08月 7日(月曜日) 21:05", "Give a fresh download"),
        ("01/09/2023 21:05", "leaves doubt"),
        ("Blursday, 7 Smarch 2023, 21:05", "leaves doubt"),
        ("7 August 1402, 21:05", "leaves doubt"),
        ("-", "removed or reopened"),
        ("01/02/2023 21:05", None),
        ("Dienstag, 1. August 2023, 21:05", None),
    ],
)
def test_work_that_may_not_be_the_latest_waits_to_be_released(course, sheet, date, reason):
    given = sheet(date={2: date})
    assert sent(course, given) == ([1] if reason else [1, 2])
    assert (reason or "") in course.log.partition("Zoe Zane")[2]
    assert len(course.hand_back(given, "--release=zoe zane")[0]) == 3


def test_it_is_the_students_own_last_download_that_counts(course, sheet):
    given = sheet(date=dict.fromkeys([1, 2], "7 August 2023, 9:05"))
    work = (course.root / "submitted/Di Dunn/week/lesson.ipynb").read_bytes()
    course.download("di.zip", {"Di Dunn_1_assignsubmission_file/lesson.ipynb": work}, DAY + 9)
    course.collect()
    for path in (course.root / "downloaded").rglob("*"):
        path.touch()  # as copying the folder does
    assert sent(course, given) == [1]


@pytest.mark.skipif(not hasattr(time, "tzset"), reason="Windows has no tzset")
@pytest.mark.parametrize("zone", ["UTC", "XXX-9", "XXX+8"])
def test_a_date_that_another_time_zone_would_put_after_the_download_is_named(course, sheet, zone):
    try:
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("TZ", zone)
            time.tzset()
            made = datetime.fromtimestamp(1e9 + 86400 * DAY)
            dates = {
                n: f"{made - timedelta(hours=h):%d %B %Y, %H:%M}" for n, h in [(1, 2), (2, 27)]
            }
            assert sent(course, sheet(date=dates)) == [1, 2]
    finally:
        time.tzset()
    assert "time zone" in course.log.partition("Di Dunn")[2] and "Zoe" not in course.log


def test_a_draft_is_named(course, sheet):
    assert sent(course, sheet(status={2: "Entwurf - Bewertet"})) == [1, 2]
    assert "'Entwurf'" in course.log.partition("Zoe Zane")[2] and "Di Dunn" not in course.log


def test_work_that_came_by_email_needs_no_submission(course, sheet):
    course.hand_in("flo", course.work(answer_4_1=0.8))
    record = course.root / "downloaded/week/students.json"
    record.write_text(record.read_text().replace("{", '{"flo": {"number": 4},', 1))
    assert sent(course.nbgrader("autograde", "week"), sheet()) == [1, 2, 4]
