"""Remembering which work each mark by hand was given to.

Marking again keeps those marks, and replaces the marked notebook. It also sets nbgrader's flag
`needs_manual_grade` on all of them, which Formgrader clears when one is changed or resolved.
"""

import json
from pathlib import Path
from typing import Any

from psc.course import publishing
from psc.course.marking.copies import HandedOut
from psc.course.marking.folders import folder_of, read_record
from psc.course.marking.stale_marks import digest, old_mark_fits


def remember_their_work(course: Any, submission: Any, handed_out: HandedOut) -> None:
    """Call this while the notebooks that the teacher has seen are still in autograded/."""
    path = _record(course, submission)
    before, after = read_record(path), {}
    for entry in submission.notebooks:
        if by_hand := [grade for grade in entry.grades if grade.manual_score is not None]:
            seen = _work_as_marked(course, submission, f"{entry.name}.ipynb", handed_out)
            for grade in by_hand:
                after[grade.id] = _standing(before, grade) or {"score": grade.manual_score, **seen}
    if after != before:
        with publishing.replacing(path) as partial:
            partial.write_text(json.dumps(after, indent=1), encoding="utf-8")


def given_to_other_work(course: Any, entry: Any, marked: Any) -> set[str]:
    """The cells of a gradebook's notebook whose marks by hand are older than the work."""
    record, found = read_record(_record(course, entry.assignment)), set()
    for grade in entry.grades:
        seen = _standing(record, grade) or {}
        if any(marked.metadata.get(key, seen[key]) != seen[key] for key in seen.keys() - {"score"}):
            found.add(grade.name)
    return found


def _standing(record: dict[str, Any], grade: Any) -> dict[str, Any] | None:
    """What is remembered of a mark, unless the teacher has changed or confirmed it since."""
    seen = record.get(grade.id)
    is_untouched = seen and seen["score"] == grade.manual_score and grade.needs_manual_grade
    return seen if is_untouched else None


def _work_as_marked(course: Any, submission: Any, name: str, handed_out: HandedOut) -> Any:
    """The digests in the marked notebook. One that is not known is None, and so fits no work."""
    where = submission.student.id, submission.assignment.name
    try:
        marked = publishing.read(folder_of(course, "autograded", *where) / name)
    except ValueError:
        return {"psc_digest": None}
    keys = marked.metadata.keys() & {"psc_digest", "psc_side_files"}
    if keys:
        return {key: marked.metadata[key] for key in keys}
    submitted = folder_of(course, "submitted", *where) / name
    fits = old_mark_fits(submitted, marked, handed_out.notebooks.get(name))
    return {"psc_digest": digest(submitted) if fits else None}


def _record(course: Any, submission: Any) -> Path:
    """Beside the folder that nbgrader deletes."""
    folder = folder_of(course, "autograded", submission.student.id, submission.assignment.name)
    return folder.with_name(f".{folder.name}.by_hand.json")
