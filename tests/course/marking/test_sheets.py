"""A platform's sheet, as it comes and as spreadsheets leave it."""

import csv

import pytest

from psc.course.marking.platforms import read_sheet
from psc.course.marking.spreadsheet import number_in

MOODLE = """\
Identifier,Full name,ID number,Grade,Maximum Grade,Last modified (grade),Feedback comments
Participant 11,Zoë Ash,007,,30.00,-,"- one, ""two""
three"
Participant 12,=1+1,1E5,7.50,30.00,"Monday, 7 January 2030, 9:00 AM",
"""
GERMAN = """\
ID;Vollständiger Name;Status;Bewertung;Bestwertung;Zuletzt geändert (Bewertung)
Teilnehmer/in11;Zoë Ash;Zur Bewertung abgegeben;30,00;30,00;-
Teilnehmer/in12;Bo Birch;Keine Abgabe;30,00;30,00;-
"""
JAPANESE = """\
ID,フルネーム,ステータス,評点,最大評点,最終更新日時 (評点)
参加者 11,李雷,提出済み,,30.00,-
参加者 12,韓梅,,,30.00,-
"""
CANVAS = """\
Student,ID,SIS Login ID,Section,Notes,Week 1 (70),Week 2 (71),Current Score (2030)
,,,,,,Manual Posting,
    Points Possible,,,,,10.00,30.00,(read only)
"Ash, Zoë",11,007,A,,9.00,,90.00
"Birch, Bo",12,1E5,A,shy,EX,7.50,
"""


@pytest.fixture
def read(tmp_path):
    def read(text, column=None, encoding="utf-8"):
        (tmp_path / "sheet.csv").write_bytes(
            text if isinstance(text, bytes) else text.encode(encoding)
        )
        return read_sheet(tmp_path / "sheet.csv", "week2", column)

    return read


def written(sheet, folder, marks):
    sheet.write(folder / "marks.csv", marks)
    with (folder / "marks.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file, delimiter=sheet.delimiter))


def with_delimiter(text, delimiter):
    rows = csv.reader(text.splitlines(keepends=True), delimiter=";" if text is GERMAN else ",")
    return "".join(
        delimiter.join('"' + cell.replace('"', '""') + '"' for cell in row) + "\n" for row in rows
    )


SAVED = {
    "as it is": lambda text: text.encode(),
    "Excel's UTF-8": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "tabs": lambda text: with_delimiter(text, "\t").encode(),
    "semicolons": lambda text: f"sep=;\n{with_delimiter(text, ';')}".encode(),
    "a title and empty rows": lambda text: f"Week 2\n\n{with_delimiter(text, ',')},,,\n\n".encode(),
}


@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
@pytest.mark.parametrize(
    ("text", "column", "mark"),
    [
        (MOODLE, "Grade", "2.50"),
        (GERMAN, "Bewertung", "2,50"),
        (JAPANESE, "評点", "2.50"),
        (CANVAS, "Week 2 (71)", "2.50"),
    ],
    ids=["Moodle", "German", "Japanese", "Canvas"],
)
def test_the_students_the_column_and_the_maximum_are_found(read, save, text, column, mark):
    sheet = read(save(text))
    assert (list(sheet.students), sheet.table.header[sheet.column]) == ([11, 12], column)
    assert (number_in(sheet.maximum), sheet.spell(2.5)) == (30, mark)


def test_moodle_gets_our_marks_and_no_comments(read, tmp_path):
    header = ["Identifier", "Grade", "Last modified (grade)"]
    sheet = read(MOODLE)
    assert written(sheet, tmp_path, {11: 2.5}) == [header, ["Participant 11", "2.50", "-"]]
    assert written(sheet, tmp_path, {12: 0})[1:] == [
        ["Participant 12", "0.00", "Monday, 7 January 2030, 9:00 AM"]
    ]
    assert written(read(GERMAN), tmp_path, {12: 2.5}) == [
        ["ID", "Bewertung", "Zuletzt geändert (Bewertung)"],
        ["Teilnehmer/in12", "2,50", "-"],
    ]


def test_canvas_gets_no_other_marks_to_set(read, tmp_path):
    assert written(read(CANVAS), tmp_path, {11: 2.5}) == [
        ["Student", "ID", "SIS Login ID", "Section", "Week 2 (71)"],
        ["Ash, Zoë", "11", "007", "A", "2.50"],
    ]


@pytest.mark.parametrize(
    "text",
    [
        MOODLE.replace("Participant", "=A+").replace(",-,", ",=1+1,"),
        CANVAS.replace("SIS Login ID", "@x").replace("007", "-1+1").replace("Ash", "=1"),
    ],
    ids=["Moodle", "Canvas"],
)
def test_no_cell_that_is_written_is_a_formula(read, tmp_path, text):
    cells = [cell for row in written(read(text), tmp_path, {11: 1, 12: 2}) for cell in row]
    assert [cell for cell in cells if cell.startswith(tuple("=+-@"))] == []
    assert sum(cell.startswith("'") for cell in cells) == 3


def test_moodles_english_columns_may_come_in_any_order(read):
    text = "Last modified (grade),Grade,Maximum Grade,Identifier\n-,7.50,30.00,Participant 11\n"
    assert read(text).state(11) == ["7.50", "-"]


def test_moodle_has_no_thousands_and_gets_its_header_as_it_spelt_it(read, tmp_path):
    sheet = read(GERMAN.replace("30,00", "5,000").replace("Bewertung;B", "Bewertung\xa0;B"))
    assert number_in(sheet.maximum) == 5
    assert written(sheet, tmp_path, {})[0][1] == "Bewertung\xa0"


@pytest.mark.parametrize("column", ["Week 1 (70)", "week 1", "70"])
def test_a_column_can_be_chosen(read, column):
    assert read(CANVAS, column).maximum == "10.00"


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("7", 7),
        (" 7,5 ", 7.5),
        ("1,000.00", 1000),
        ("1.000,50", 1000.5),
        ("100.000", 100),
        ("EX", None),
        ("nan", None),
    ],
)
def test_a_number_is_read_with_either_decimal_sign(text, number):
    assert number_in(text) == number


@pytest.mark.parametrize(
    ("text", "column", "message"),
    [
        ("", None, "has no header"),
        (b"PK\x03\x04\xb5", None, "save it as CSV UTF-8"),
        (MOODLE.replace("Zoë", "Łucja").encode("cp1250"), None, "save it as CSV UTF-8"),
        (MOODLE.encode("utf-16"), None, "save it as CSV UTF-8"),
        (MOODLE.replace('three"', "three"), None, "quotation mark"),
        (MOODLE + "Participant 13,Ash, Al,1,,30,-,good\n", None, "Row 4.*more cells"),
        ("assignment,student_id,score,max_score\nweek2,ann,3.0,4.0\n", None, "nbgrader's table"),
        ("First name,Last name,Total\nAnn,Ash,3\n", None, "no row starts with a number"),
        (MOODLE.replace("Participant 12", "Participant 11"), None, "rows 2 and 3 are both"),
        (MOODLE.replace("Last modified (grade)", "When"), None, "has gone, and Moodle needs it"),
        (GERMAN.replace(";-", ";gut"), None, "has gone, and Moodle needs it"),
        (MOODLE.replace("30.00", "Fail Pass"), None, "graded by points"),
        (CANVAS.replace("30.00", "1.000"), None, "in thousands or in decimals"),
        (CANVAS.replace("Week 2", "Week 2 Final Score"), "71", "no column with 'Final Score'"),
        (MOODLE, "Mark", "no column for marks is called 'Mark'"),
        (MOODLE, "Maximum Grade", "has no maximum after it"),
        (
            CANVAS.replace("Week 2", "Sheet 2"),
            None,
            r"not plain.*'Week 1 \(70\)', 'Sheet 2 \(71\)'\.",
        ),
        (CANVAS.replace("Week 1", "Week 2"), "Week 2", "several columns"),
        (CANVAS.replace("Week 2 (71)", "Total"), None, r"not plain.*'Week 1 \(70\)'\."),
        (CANVAS, "Current Score", "no column for marks"),
        (CANVAS.replace(",12,", ",1.23E+13,"), None, "row 5 has the ID '1.23E"),
        (CANVAS.replace("Points Possible", ""), None, "'Points Possible' has gone"),
        (CANVAS.replace("30.00", "0.00"), None, "out of '0.00' points"),
        (CANVAS.replace("Student,ID", "ID,Student"), None, "in their order"),
    ],
    ids=lambda value: str(value)[-24:],
)
def test_what_cannot_be_read_is_named(read, text, column, message):
    with pytest.raises(ValueError, match=message) as error:
        read(text, column)
    assert "sheet.csv" in str(error.value)
