"""Writing the marks and the feedback that go back to a platform, and reporting on them.

returned/NAME/sent.json holds, by row: the `marks` that were written while the sheet's cell was as
`seen`, and the doubts that the teacher has `released`.
"""

import zipfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from nbgrader.api import Assignment

from psc.course.marking import earlier
from psc.course.marking.assessment import Assessment
from psc.course.marking.copies import Homework
from psc.course.marking.downloads import Downloads
from psc.course.marking.findings import Action, Finding, Kind, in_lines
from psc.course.marking.folders import (
    Entry,
    file_digest,
    files_in,
    is_own,
    read_record,
    write_record,
)
from psc.course.marking.matching import Work, match
from psc.course.marking.platforms.base import Platform, letters
from psc.course.marking.roster import Roster
from psc.course.marking.spreadsheet import number_in
from psc.course.publishing import replacing


def hand_back(
    homework: Homework,
    assignment: Assignment,
    results: list[Assessment],
    sheet: Platform,
    released: list[str],
    shown_as: Path,
) -> list[str]:
    """Write marks.csv and feedback.zip in ``returned/NAME/``. Returns the lines of a report."""
    if assignment.max_score <= 0:
        raise ValueError(f"{homework.name} carries no points, so its marks cannot be scaled.")
    roster, target = Roster(Downloads(homework)), Path("returned", homework.name)
    works = match(results, roster, sheet)
    named = {_named(name, works, sheet) for name in released}
    sent = read_record(target / "sent.json") or earlier.record_of_marks(target, sheet)
    marks, going = {}, []
    for work in works:
        if work.row and work.result.action < Action.WAIT:
            entry, result = sent.setdefault(str(work.row), {}), work.result
            mark = _mark(result, result.score / assignment.max_score, sheet)
            result.findings += _of_the_cell(mark, work.row, sheet, entry)
            if _is_sent(result, mark, entry, result.student in named, roster):
                before = entry["marks"] if entry.get("seen") == sheet.state(work.row) else []
                entry.update(seen=sheet.state(work.row), marks=sorted({*before, mark}))
                marks[work.row] = mark
                going.append(work)
    with replacing(target / "marks.csv") as table, replacing(target / "feedback.zip") as pages:
        _zip_feedback(pages, going, homework, roster)
        sheet.write(table, marks)
        write_record(target / "sent.json", sent)
        (target / "marks.csv").unlink(missing_ok=True)  # old marks never lie beside new feedback
    heading = sheet.table.header[sheet.column]
    return [
        f"wrote marks.csv and feedback.zip in {shown_as / target}",
        f"{len(marks)} of {len(works)} marks go out, in the column {heading!r}, scaled from "
        f"a maximum of {assignment.max_score:g} to one of {sheet.maximum}.",
        *_of_the_other_rows(works, sheet),
        *report(results, {w.result.student for w in works if w not in going}),
        f"\n{sheet.advice(marks) if marks else 'There is nothing to upload yet.'}",
    ]


def report(results: list[Assessment], held: set[str]) -> Iterator[str]:
    """Who needs the teacher, and why. Students of whom the same is said are named together."""
    sections: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for result in sorted(results, key=lambda result: (result.student in held, result.action)):
        heading = "Not held back, but take note:"
        if result.student in held and result.action < Action.WAIT:
            heading = "HELD BACK. To send a mark as it stands, add --release and the name:"
        elif result.student in held:
            heading = "HELD BACK, until this is put right:"
        if lines := in_lines(result.findings, Action.NAME):
            sections[heading]["\n    ".join(lines)].append(result.student)
    for heading, reasons in sections.items():
        yield f"\n{heading}"
        yield from (f"  {'; '.join(names)}\n    {reason}" for reason, names in reasons.items())


def _named(name: str, works: list[Work], sheet: Platform) -> str:
    """The student who has this folder, or else this number or name on the platform."""
    fitting = [work for work in works if work.result.student == name] or [
        work
        for work in works
        if letters(name) in map(letters, [work.result.student, *sheet.names(work.row)])
    ]
    if len(fitting) != 1:
        raise ValueError(f"--release {name!r} fits {len(fitting)} students. Use the report's name.")
    return fitting[0].result.student


def _is_sent(result: Assessment, mark: float, sent: Entry, is_named: bool, roster: Roster) -> bool:
    """A release lasts while the mark, the work and the doubts stay the same.

    That of a mark in the sheet is not kept here: it lasts while the cell is as it was seen.
    """
    before = sent.pop("released", None)
    if result.action < Action.ASK:
        return True
    lasting = [finding for finding in result.findings if finding.kind is not Kind.NOT_OUR_MARK]
    digests = map(file_digest, files_in(roster.folder(result.student)))
    now = [f"{mark:g}", *in_lines(lasting, Action.ASK), *digests]
    if is_named or now == before:
        sent["released"] = now
    if is_released := is_named or (now == before and lasting == result.findings):
        result.findings.append(Finding(Kind.REMARK, "You have released it."))
    return is_released


def _mark(result: Assessment, share: float, sheet: Platform) -> float:
    maximum = number_in(sheet.maximum) or 0
    if (mark := round(share * maximum, 2)) <= maximum or sheet.takes_extra_credit:
        return mark
    text = f"Its {mark:g} is cut to {maximum:g}, since {sheet.title} takes no more."
    result.findings.append(Finding(Kind.REMARK, text))
    return maximum


def _of_the_cell(mark: float, row: int, sheet: Platform, sent: Entry) -> Iterator[Finding]:
    """A mark there is ours if we wrote it, or if we replaced it in an upload still to be made."""
    cell = sheet.state(row)[0]
    if (before := number_in(cell)) is None:
        return
    if before != mark and (before in sent.get("marks", []) or sent.get("seen") == sheet.state(row)):
        yield Finding(Kind.REMARK, f"Its {mark:g} replaces the {before:g} in the sheet.")
    elif before != mark:
        text = f"Its {mark:g} would replace the {before:g} in the sheet, which psc did not send."
        yield Finding(Kind.NOT_OUR_MARK, text)


def _zip_feedback(path: Path, works: list[Work], homework: Homework, roster: Roster) -> None:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for work in (work for work in works if work.prefix):
            student = work.result.student
            prefixes = roster.entries.get(student, {}).get("prefixes", {})
            for name in homework.notebooks:
                if (homework.folder("autograded", student) / name).exists():
                    page = homework.folder("feedback", student) / f"{Path(name).stem}.html"
                    upload = homework.work(roster.folder(student) / name)
                    prefix = is_own(upload, upload.parent) and prefixes.get(file_digest(upload))
                    archive.writestr(f"{prefix or work.prefix}{page.name}", page.read_bytes())


def _of_the_other_rows(works: list[Work], sheet: Platform) -> Iterator[str]:
    others = [row for row in sheet.students if row not in {work.row for work in works}]
    yield f"{len(others)} of the sheet's {len(sheet.students)} rows have no work here."
    for answer, heading in [
        (True, "HANDED IN, says the sheet, but their work is not here. Give a fresh download:"),
        (None, "The sheet does not say whether these have handed in:"),
    ]:
        if rows := [row for row in others if sheet.has_handed_in(row) is answer]:
            yield "\n  ".join([f"\n{heading}", *(", ".join(sheet.names(row)) for row in rows)])
