"""Matching each student's work to a row of the platform's sheet, or else holding it back."""

import json
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from psc.course.marking.copies import HandedOut
from psc.course.marking.doubts import command_to_mark_again, doubts_of, in_lines
from psc.course.marking.folders import listing
from psc.course.marking.platforms.base import Platform
from psc.course.marking.roster import Roster
from psc.course.marking.spreadsheet import number_in


@dataclass
class Work:
    """One student's, on its way back."""

    student: str
    submission: Any  # the gradebook's, or None before marking
    number: int | None = None
    may_be_a_groups: bool = False  # the number, which is then no row's
    prefix: str | None = None  # of its feedback's names, unless a notebook has its own
    held_back: list[str] = field(default_factory=list)  # why its mark does not go out
    notes: list[str] = field(default_factory=list)  # what to know, if it does


def match(
    course: Any, assignment: Any, handed_out: HandedOut, roster: Roster, sheet: Platform
) -> list[Work]:
    submissions = {each.student.id: each for each in assignment.submissions}
    folders = [path.name for path in listing(Path(course.root, course.submitted_directory))]
    students = sorted({*submissions, *(each for each in folders if listing(roster.folder(each)))})
    works = [_identify(each, submissions.get(each), roster, sheet) for each in students]
    if not any(work.number for work in works):
        raise ValueError(f"No student's work has a number. {to_give_one(students[0], roster)}")
    if not any(work.number in sheet.students or work.may_be_a_groups for work in works):
        raise ValueError(
            f"No student's number is in this {sheet.title} sheet. Is it {assignment.name}'s?"
        )
    claims = Counter(work.number for work in works)
    for work in works:
        work.held_back += _why_it_has_no_cell(work, sheet, claims[work.number])
        doubts = doubts_of(course, handed_out, assignment, work.student, work.submission)
        work.notes += in_lines(doubts)
        if not work.submission or any(doubt.pending for doubt in doubts):
            work.held_back += in_lines([d for d in doubts if d.pending or not d.notebook])
        if any(doubt.stale for doubt in doubts):
            command = command_to_mark_again(assignment.name, work.student)
            work.held_back.append(f"To mark it: {command}")
    return works


def to_give_one(student: str, roster: Roster) -> str:
    example = json.dumps({student: {"number": 48151}}, ensure_ascii=False)
    return f"To give a student's number, add it to {roster.path}, in this form: {example}"


def _identify(student: str, submission: Any, roster: Roster, sheet: Platform) -> Work:
    """By the roster, or by a folder's name that is just what the platform would give it."""
    entry, work = roster.entries.get(student, {}), Work(student, submission)
    if (platform := entry.get("platform", sheet.title)) != sheet.title:
        raise ValueError(f"The work came from {platform}, and this is {sheet.title}'s sheet.")
    name, work.number = entry.get("name"), entry.get("number")
    if not entry and (owner := sheet.owner_of(student)):
        name, work.number = owner
    if work.number:
        work.may_be_a_groups = name is not None and sheet.may_be_a_group(name, work.number)
        work.prefix = entry.get("prefix") or sheet.prefix(name or student, work.number, {})
    return work


def _why_it_has_no_cell(work: Work, sheet: Platform, claims: int) -> list[str]:
    if work.number is None:
        return ["It has no row: its number on the platform is not known."]
    if work.may_be_a_groups:
        return [
            f"Its number, {work.number}, may be a group's: no row has that number and this name. "
            f"Enter its mark from grades.csv in {sheet.title}."
        ]
    if work.number not in sheet.students:
        return [f"It has no row: number {work.number} is not in the sheet."]
    if claims > 1:
        return [f"Another folder has the number {work.number} too."]
    if sheet.is_locked(work.number):
        return [f"{sheet.title} has locked the mark of {sheet.name(work.number)}."]
    cell = sheet.students[work.number][sheet.column].strip()
    if cell not in ("", "-") and number_in(cell) is None:  # such as EX, for excused
        return [f"Its cell says {cell!r}. Empty the cell if the mark should go there."]
    return []
