"""Writing the marks and the feedback that go back to a platform, and reporting on them."""

import zipfile
from collections.abc import Iterator
from contextlib import chdir
from pathlib import Path
from typing import Any

from nbgrader.api import Gradebook
from nbgrader.apps import ZipCollectApp
from nbgrader.converters import GenerateFeedback
from nbgrader.coursedir import CourseDirectory

from psc.course.marking.copies import HandedOut, file_digest
from psc.course.marking.downloads import Downloads
from psc.course.marking.folders import folder_of
from psc.course.marking.matching import Work, match, to_give_one
from psc.course.marking.platforms import read_sheet
from psc.course.marking.platforms.base import Platform
from psc.course.marking.roster import Roster
from psc.course.marking.spreadsheet import number_in
from psc.course.publishing import replacing


def hand_back(folder: Path, name: str, sheet_path: Path, column: str | None = None) -> list[str]:
    """Write marks.csv and feedback.zip in ``returned/name/``. Returns the lines of a report."""
    if not (folder / "nbgrader_config.py").is_file():
        raise ValueError(f"{folder} is not a course folder: it has no nbgrader_config.py.")
    sheet = read_sheet(sheet_path, name, column)
    target = folder / "returned" / name
    marks, feedback = ((target / file).resolve() for file in ("marks.csv", "feedback.zip"))
    with chdir(folder):
        app = _nbgrader(name)
        with Gradebook(app.coursedir.db_url, app.coursedir.course_id) as gradebook:
            assignment = _marked_assignment(gradebook, name)
            downloads, handed_out = Downloads(app.coursedir, name), HandedOut(app.coursedir, name)
            if doubt := downloads.doubt():
                raise ValueError(doubt)
            roster = Roster(app.coursedir, downloads)
            works = match(app.coursedir, assignment, handed_out, roster, sheet)
            final = {work.number: work for work in works if work.number and not work.held_back}
            scaled = {n: _mark(work, sheet.students[n], sheet) for n, work in final.items()}
            with replacing(marks) as new_marks, replacing(feedback) as new_feedback:
                pages = _write_feedback(new_feedback, [*final.values()], app, handed_out, roster)
                sheet.write(new_marks, scaled)
                marks.unlink(missing_ok=True)  # so that old marks never lie beside new feedback
            return [
                f"{sheet.title}: the marks go in the column {sheet.table.header[sheet.column]!r}"
                f", scaled from a maximum of {assignment.max_score:g} to one of {sheet.maximum}.",
                f"wrote {target / marks.name}: {len(final)} of {len(works)} marks",
                f"wrote {target / feedback.name}: {pages} page(s)",
                *_account_for_the_rows(works, sheet),
                *_report(works, sheet, roster),
                f"\n{sheet.advice(final) if final else 'There is nothing to upload yet.'}",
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


def _mark(work: Work, row: list[str], sheet: Platform) -> float:
    submission, maximum = work.submission, number_in(sheet.maximum) or 0
    points = max(0.0, submission.score - submission.late_submission_penalty)
    mark = round(points / submission.assignment.max_score * maximum, 2)
    if mark > maximum and not sheet.takes_extra_credit:
        work.notes.append(f"Its {mark:g} is cut to {maximum:g}, since {sheet.title} takes no more.")
        mark = maximum
    if (before := number_in(row[sheet.column])) not in (None, mark):
        work.notes.append(f"Its {mark:g} replaces the {before:g} that was in the sheet.")
    if not work.prefix:
        work.notes.append(f"It has no feedback in the zip: no upload to {sheet.title} is known.")
    return mark


def _write_feedback(
    path: Path, works: list[Work], app: Any, handed_out: HandedOut, roster: Roster
) -> int:
    """The pages are made afresh, so that they show the marks that go with them."""
    converter = GenerateFeedback(coursedir=app.coursedir, parent=app)
    exporter = converter.exporter_class(parent=converter, config=converter.config)
    for step in converter.preprocessors:
        exporter.register_preprocessor(step)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for work in (work for work in works if work.prefix):
            where = work.student, app.coursedir.assignment_id
            prefixes = roster.entries.get(work.student, {}).get("prefixes", {})
            for name in (f"{entry.name}.ipynb" for entry in work.submission.notebooks):
                if (marked := folder_of(app.coursedir, "autograded", *where) / name).exists():
                    resources = converter.init_single_notebook_resources(str(marked))
                    page, _ = exporter.from_filename(str(marked), resources=resources)
                    upload = handed_out.work(roster.folder(work.student) / name)
                    prefix = upload.is_file() and prefixes.get(file_digest(upload))
                    archive.writestr(f"{prefix or work.prefix}{marked.stem}.html", page)
        return len(archive.namelist())


def _account_for_the_rows(works: list[Work], sheet: Platform) -> Iterator[str]:
    ours = {work.number: work for work in works if not work.may_be_a_groups}
    held = [n for n in sheet.students if n in ours and ours[n].held_back]
    others = {n: sheet.has_handed_in(n) for n in sheet.students if n not in ours}
    yield (
        f"Of the sheet's {len(sheet.students)} row(s), "
        f"{len(sheet.students) - len(held) - len(others)} get a mark, {len(held)} are held back, "
        f"and {len(others)} have no work here."
    )
    for answer, heading in [
        (True, "HANDED IN, says the sheet, but their work is not here. Collect a fresh download:"),
        (None, "The sheet does not say whether these have handed in. Their work is not here:"),
    ]:
        if names := [sheet.name(number) for number in others if others[number] is answer]:
            yield "\n  ".join([f"\n{heading}", *names])


def _report(works: list[Work], sheet: Platform, roster: Roster) -> Iterator[str]:
    if noted := [work for work in works if work.notes and not work.held_back]:
        yield "\nThese marks go out, with notes:"
        yield from ("\n    ".join([f"  {work.student}", *work.notes]) for work in noted)
    if held := [work for work in works if work.held_back]:
        yield "\nHELD BACK, with no mark and no feedback:"
        yield from ("\n    ".join([f"  {work.student}", *work.held_back]) for work in held)
    if unknown := [work for work in works if work.number is None]:
        yield to_give_one(unknown[0].student, roster)
    if sheet.table.encoding == "cp1252":
        yield "\nThe sheet was not in UTF-8, and was read as Windows-1252. Check its accents."
