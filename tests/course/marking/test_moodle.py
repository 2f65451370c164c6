"""What Moodle's worksheet says of each row, in English and in another language."""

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
    "English": (ENGLISH, "Participant ", "Yes", "No", "Friday, 25 December 2026, 10:47 AM"),
    "German": (GERMAN, "Teilnehmer/in", "Ja", "Nein", "Freitag, 25. Dezember 2026, 10:47"),
}
NAMES = {1: "Di Dunn", 2: "Zoe Zane", 3: "Ed Late", 4: "Flo Absent"}


@pytest.fixture(params=WORDS)
def sheet(request):
    header, participant, yes, no, date = WORDS[request.param]

    def sheet(locked=(), graded=(), without=("Group",), names=NAMES):
        rows = [
            [
                *(f"{participant}{n}", name, f"student{n}@example.org", "x", "Zoe & Jo", ""),
                *("30.00", no if n in locked else yes, "-" if n == 4 else date, "=1+1"),
                *(date if n in graded else "-", "See 1a, 2b and 3c"),
            ]
            for n, name in names.items()
        ]
        kept = [at for at, name in enumerate(ENGLISH) if name not in without]
        return [[row[at] for at in kept] for row in [header, *rows]]

    sheet.participant = participant.replace("/", "").strip()  # as a download spells it
    return sheet


@pytest.fixture(scope="module")
def marked_class(new_course):
    course = new_course(lesson=["4.1"]).nbgrader("generate_assignment", "week")
    work = course.work(answer_4_1=0.8)
    files = {f"{NAMES[n]}_{n}_assignsubmission_file/lesson.ipynb": work for n in (1, 2)}
    return course.download("week.zip", files).collect().nbgrader("autograde", "week")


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
    return course.download("again.zip", files, day=2).collect()


def test_every_row_is_accounted_for(course, sheet):
    assert sent(course, sheet(locked=[2])) == [1]
    assert "4 row(s), 1 get a mark, 1 are held back, and 2 have no work here" in course.log
    assert "Ed Late" in course.log.partition("HANDED IN")[2] and "Flo" not in course.log
    assert "locked the mark of" in course.log.partition("Zoe Zane")[2]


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
