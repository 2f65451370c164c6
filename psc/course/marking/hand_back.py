"""Filling in a platform's own sheet of marks, and zipping the feedback that goes with it."""

import json
import re
import zipfile
from collections import Counter
from collections.abc import Iterator
from contextlib import chdir
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from nbgrader.api import Gradebook
from nbgrader.apps import ZipCollectApp
from nbgrader.converters import GenerateFeedback
from nbgrader.coursedir import CourseDirectory

from psc.course.marking.copies import HandedOut
from psc.course.marking.downloads import uncollected
from psc.course.marking.folders import folder_of, listing
from psc.course.marking.platforms import moodle_prefix
from psc.course.marking.problems import command_to_mark_again, in_lines, problems_of
from psc.course.marking.roster import Roster
from psc.course.marking.sheets import Sheet, letters, read_sheet
from psc.course.marking.spreadsheet import read_number
from psc.course.publishing import replacing

_NO_NUMBER = "It has no row: its number on the platform is not known."
_NUMBERED = re.compile(r"(?:(?P<name>.*)_)?(?P<number>\d+)(?P<moodle>_assignsubmission_[a-z]+_?)?")


@dataclass
class Work:
    """One student's, on its way back."""

    student: str
    submission: Any  # the gradebook's, or None before marking
    number: int | None
    prefix: str | None  # of its feedback's names
    held_back: list[str] = field(default_factory=list)  # why its mark does not go out
    notes: list[str] = field(default_factory=list)  # what to know, if it does


def hand_back(folder: Path, name: str, sheet_path: Path, column: str | None = None) -> list[str]:
    """Write marks.csv and feedback.zip in ``returned/name/``. Returns the lines of a report."""
    if not (folder / "nbgrader_config.py").is_file():
        raise ValueError(f"{folder} is not a course folder: it has no nbgrader_config.py.")
    sheet = read_sheet(sheet_path, name, column)
    target = folder / "returned" / name
    marks, feedback = (target.resolve() / file for file in ("marks.csv", "feedback.zip"))
    with chdir(folder):
        app = _nbgrader(name)
        with Gradebook(app.coursedir.db_url, app.coursedir.course_id) as gradebook:
            assignment = _marked_assignment(gradebook, name)
            if downloads := uncollected(app):
                raise ValueError(
                    f"{downloads[0].name} has not been collected, and may hold newer work. First "
                    f"run: nbgrader zip_collect {name} --force"
                )
            roster = Roster(app)
            works = _works(app.coursedir, assignment, roster, sheet)
            final = [work for work in works if not work.held_back]
            for work in final:
                _enter_mark(work, assignment.max_score, sheet)
            with replacing(marks) as new_marks, replacing(feedback) as new_feedback:
                pages = _write_feedback(new_feedback, final, app)
                sheet.write(new_marks)
            return [
                f"{sheet.platform}: the marks go in the column {sheet.table.header[sheet.column]!r}"
                f", scaled from a maximum of {assignment.max_score:g} to one of {sheet.maximum}.",
                f"wrote {target / marks.name}: {len(final)} of {len(works)} marks",
                f"wrote {target / feedback.name}: {pages} page(s)",
                *_report(works, sheet, roster),
            ]


def _nbgrader(assignment: str) -> Any:
    """An application with the teacher's settings, for the course folder that we are in."""
    app = ZipCollectApp(raise_config_file_errors=True)
    try:
        app.load_config_file()
    except Exception as error:
        raise ValueError(f"nbgrader_config.py has an error: {error!r}") from error
    app.log_level = "ERROR"  # nbconvert has a remark on every page
    app.coursedir = CourseDirectory(parent=app, root=str(Path.cwd()))
    app.coursedir.assignment_id = assignment
    return app


def _marked_assignment(gradebook: Any, name: str) -> Any:
    assignments = {assignment.name: assignment for assignment in gradebook.assignments}
    if name not in assignments:
        known = ", ".join(assignments) or "none"
        raise ValueError(f"The gradebook has no assignment {name!r}. It has: {known}.")
    if not assignments[name].submissions:
        raise ValueError(f"Nothing has been marked. First run: nbgrader autograde {name}")
    if assignments[name].max_score <= 0:
        raise ValueError(f"{name} carries no points, so its marks cannot be scaled.")
    return assignments[name]


def _works(course: Any, assignment: Any, roster: Roster, sheet: Sheet) -> list[Work]:
    submissions = {each.student.id: each for each in assignment.submissions}
    folders = [path.name for path in listing(Path(course.root, course.submitted_directory))]
    students = sorted({*submissions, *(each for each in folders if listing(roster.folder(each)))})
    _refuse_other_numbers(roster, sheet)
    works = [_identify(each, submissions.get(each), roster, sheet) for each in students]
    if not any(work.number in sheet.students for work in works):
        if any(work.number for work in works):
            raise ValueError(
                f"No student's number is in this {sheet.platform} sheet. Is it {assignment.name}'s?"
            )
        raise ValueError(f"No student's work has a number. {_to_give_one(students[0], roster)}")
    handed_out, claims = HandedOut(course, assignment.name), Counter(w.number for w in works)
    for work in works:
        work.held_back += _why_it_has_no_cell(work, sheet, claims[work.number])
        problems = problems_of(course, handed_out, assignment, work.student, work.submission)
        work.notes += in_lines(problems)
        if not work.submission or any(problem.pending for problem in problems):
            work.held_back += in_lines([p for p in problems if p.pending or not p.notebook])
        if any(problem.stale for problem in problems):
            work.held_back.append(
                f"To mark it: {command_to_mark_again(assignment.name, work.student)}"
            )
    return works


def _refuse_other_numbers(roster: Roster, sheet: Sheet) -> None:
    """Another platform's numbers, or those of Moodle's groups, could fit the wrong rows."""
    groups = sheet.groups() if sheet.platform == "Moodle" else set()
    for student, entry in roster.entries.items():
        if entry.get("platform", sheet.platform) != sheet.platform:
            raise ValueError(
                f"The work came from {entry['platform']}, and this is {sheet.platform}'s sheet."
            )
        if letters(entry.get("name", "")) in groups:
            raise ValueError(
                f"The work was handed in by groups, such as {student}. Moodle's sheet has no row "
                "for a group, so enter their marks from grades.csv in Moodle."
            )


def _identify(student: str, submission: Any, roster: Roster, sheet: Sheet) -> Work:
    """By the number in the download, or else by one that ends the name of the student's folder."""
    entry, work = roster.entries.get(student, {}), Work(student, submission, None, None)
    if "number" in entry:
        work.number, work.prefix = entry["number"], entry.get("prefix")
    elif not entry and (found := _NUMBERED.fullmatch(student)):
        # A user name such as student_12 has a number that is not the platform's.
        row = letters("".join(sheet.students.get(int(found["number"]), [])))
        if found["moodle"] or letters(found["name"] or "") in row:
            work.number = int(found["number"])
    if work.number and not work.prefix and sheet.platform == "Moodle":
        work.prefix = moodle_prefix(student.partition("_")[0], work.number)
    return work


def _why_it_has_no_cell(work: Work, sheet: Sheet, claims: int) -> list[str]:
    if work.number is None:
        return [_NO_NUMBER]
    if work.number not in sheet.students:
        return [f"It has no row: number {work.number} is not in the sheet."]
    if claims > 1:
        return [f"Another folder has the number {work.number} too."]
    cell = sheet.students[work.number][sheet.column].strip()
    if cell not in ("", "-") and read_number(cell) is None:  # such as EX, for excused
        return [f"Its cell says {cell!r}. Empty the cell if the mark should go there."]
    return []


def _enter_mark(work: Work, out_of: float, sheet: Sheet) -> None:
    assert work.number is not None
    row, maximum = sheet.students[work.number], read_number(sheet.maximum) or 0
    points = max(0.0, work.submission.score - work.submission.late_submission_penalty)
    mark, before = round(points / out_of * maximum, 2), read_number(row[sheet.column])
    if mark > maximum and sheet.platform == "Moodle":
        work.notes.append(f"Its {mark:g} is cut to {maximum:g}, since Moodle takes no more.")
        mark = maximum
    if before not in (None, mark):
        work.notes.append(f"Its {mark:g} replaces the {before:g} that was in the sheet.")
    if not work.prefix:
        work.notes.append("It has no feedback in the zip: no upload to Canvas is known for it.")
    row[sheet.column] = sheet.spell(mark)


def _write_feedback(path: Path, works: list[Work], app: Any) -> int:
    """The pages are made afresh, so that they show the marks that go with them."""
    converter = GenerateFeedback(coursedir=app.coursedir, parent=app)
    exporter = converter.exporter_class(parent=converter, config=converter.config)
    for step in converter.preprocessors:
        exporter.register_preprocessor(step)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for work in (work for work in works if work.prefix):
            folder = folder_of(
                app.coursedir, "autograded", work.student, app.coursedir.assignment_id
            )
            for entry in work.submission.notebooks:
                if (marked := folder / f"{entry.name}.ipynb").exists():
                    resources = converter.init_single_notebook_resources(str(marked))
                    page, _ = exporter.from_filename(str(marked), resources=resources)
                    archive.writestr(f"{work.prefix}{entry.name}.html", page)
        return len(archive.namelist())


def _report(works: list[Work], sheet: Sheet, roster: Roster) -> Iterator[str]:
    if absent := len(sheet.students.keys() - {work.number for work in works}):
        yield f"{absent} row(s) have no work, and their cells are as they were."
    if noted := [work for work in works if work.notes and not work.held_back]:
        yield "\nThese marks go out, with notes:"
        yield from ("\n    ".join([f"  {work.student}", *work.notes]) for work in noted)
    if held := [work for work in works if work.held_back]:
        yield "\nHELD BACK, with no mark and no feedback:"
        yield from ("\n    ".join([f"  {work.student}", *work.held_back]) for work in held)
    if unknown := [work for work in held if _NO_NUMBER in work.held_back]:
        yield _to_give_one(unknown[0].student, roster)
    if sheet.table.encoding == "cp1252":
        yield "\nThe sheet was not in UTF-8, and was read as Windows-1252. Check its accents."
    if len(held) == len(works):
        yield "\nThere is nothing to upload yet."
    elif sheet.platform == "Moodle":
        separator = {",": "comma", ";": "semicolon", "\t": "tab"}[sheet.delimiter]
        yield f"\nUpload marks.csv first (UTF-8, separator {separator}), and then feedback.zip."
    else:
        yield (
            "\nImport marks.csv in the gradebook, and give feedback.zip to Re-Upload Submissions. "
            "Canvas may name a page after the student's own file: they should rename it to .html."
        )


def _to_give_one(student: str, roster: Roster) -> str:
    example = json.dumps({student: {"number": 48151}}, ensure_ascii=False)
    return f"To give a student's number, add it to {roster.path}, in this form: {example}"
