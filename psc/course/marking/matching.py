"""Matching each student's work to a row of the platform's sheet, and heeding what the row says."""

import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from psc.course.marking.assessment import Assessment
from psc.course.marking.findings import Finding, Kind
from psc.course.marking.folders import files_in
from psc.course.marking.platforms.base import Platform
from psc.course.marking.roster import Roster


@dataclass
class Work:
    """One student's, on its way back."""

    result: Assessment
    name: str | None  # in a download, if it came in one
    number: int | None
    row: int | None = None  # the number again, if it is surely that of a row in the sheet
    prefix: str | None = None  # of its feedback's names, unless a notebook has its own


def match(results: list[Assessment], roster: Roster, sheet: Platform) -> list[Work]:
    """Adds what the sheet says to each student's findings."""
    works = [_identify(result, roster, sheet) for result in results]
    if not any(work.number for work in works):
        raise ValueError(f"No student's work has a number. {_to_give_one(works[0], roster)}")
    if not any(work.row or _may_be_a_groups(work, sheet) for work in works):
        raise ValueError(f"No student's number is in this {sheet.title} sheet. Is it this week's?")
    claims = Counter(work.row for work in works)
    for work in works:
        if work.row and claims[work.row] == 1:
            work.result.findings += _of_its_row(work, work.row, roster, sheet)
        else:
            work.result.findings.append(Finding(Kind.NO_CELL, _why_no_row(work, roster, sheet)))
    return works


def _identify(result: Assessment, roster: Roster, sheet: Platform) -> Work:
    """By the roster, or by a folder's name that is just what the platform would give it."""
    entry = roster.entries.get(result.student, {})
    if (platform := entry.get("platform", sheet.title)) != sheet.title:
        raise ValueError(f"The work came from {platform}, and this is {sheet.title}'s sheet.")
    owner = None if entry else sheet.owner_of(result.student)
    work = Work(result, *owner or (entry.get("name"), entry.get("number")))
    if work.number in sheet.students and not _may_be_a_groups(work, sheet):
        work.row, name = work.number, work.name or result.student
        work.prefix = entry.get("prefix") or sheet.prefix(name, work.number, {})
    return work


def _may_be_a_groups(work: Work, sheet: Platform) -> bool:
    return bool(work.name and work.number and sheet.may_be_a_group(work.name, work.number))


def _of_its_row(work: Work, row: int, roster: Roster, sheet: Platform) -> Iterator[Finding]:
    """Work that came in no download is as old as its newest file."""
    student = work.result.student
    times = [path.stat().st_mtime for path in files_in(roster.folder(student))]
    time = roster.entries.get(student, {}).get("downloaded") or max(times, default=0)
    yield from sheet.findings(row, time, was_downloaded=work.name is not None)
    for name in roster.homework.notebooks:
        if roster.has_dropped(student, roster.folder(student) / name):
            text = "It is from an earlier download: the latest has no copy of it with answers."
            yield Finding(Kind.SUPERSEDED, text, name)
    if not work.prefix:
        yield Finding(Kind.REMARK, f"No upload to {sheet.title} is known, so no feedback goes.")


def _why_no_row(work: Work, roster: Roster, sheet: Platform) -> str:
    if work.number is None:
        return f"Its number on the platform is not known. {_to_give_one(work, roster)}"
    if _may_be_a_groups(work, sheet):
        return (
            f"Its number, {work.number}, may be a group's: no row has that number and this name. "
            f"Enter its mark from grades.csv in {sheet.title}."
        )
    if work.row:
        return f"Another folder has the number {work.number} too."
    return f"It has no row: number {work.number} is not in the sheet."


def _to_give_one(work: Work, roster: Roster) -> str:
    example = json.dumps({work.result.student: {"number": 48151}}, ensure_ascii=False)
    return f"To give a student's number, add it to {roster.path}, in this form: {example}"
