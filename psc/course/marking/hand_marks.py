"""Remembering which work each mark by hand was given to.

Marking again keeps those marks, and replaces the marked notebook. It also sets nbgrader's flag
`needs_manual_grade` on all of them, which Formgrader clears when one is changed or resolved.
"""

from pathlib import Path
from typing import Any

from psc.course.marking import earlier, stored
from psc.course.marking.copies import HandedOut, text_digest
from psc.course.marking.folders import folder_of, read_record, write_record


def remember_their_work(course: Any, submission: Any, handed_out: HandedOut) -> None:
    """Call this while the notebooks that the teacher has seen are still in autograded/."""
    path = _record(course, submission)
    before, after = read_record(path), {}
    for entry in submission.notebooks:
        if by_hand := [grade for grade in entry.grades if grade.manual_score is not None]:
            seen = _work_as_marked(course, submission, f"{entry.name}.ipynb", handed_out)
            for grade in by_hand:
                # If marking was cut short, what was remembered before it began still holds.
                known = _standing(before, grade) if seen else _of_its_score(before, grade)
                new = {"score": grade.manual_score, **(seen or {stored.DIGEST: None})}
                after[grade.id] = known or new
    if after != before:
        write_record(path, after)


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
    return _of_its_score(record, grade) if grade.needs_manual_grade else None


def _of_its_score(record: dict[str, Any], grade: Any) -> dict[str, Any] | None:
    seen = record.get(grade.id)
    return seen if seen and seen["score"] == grade.manual_score else None


def _work_as_marked(course: Any, submission: Any, name: str, handed_out: HandedOut) -> Any:
    """The digests in the marked notebook, if there is one. A digest of None fits no work."""
    where = submission.student.id, submission.assignment.name
    if not (marked := stored.marked_copy(folder_of(course, "autograded", *where) / name)):
        return None
    if keys := marked.metadata.keys() & {stored.DIGEST, stored.SIDE_FILES}:
        return {key: marked.metadata[key] for key in keys}
    submitted = folder_of(course, "submitted", *where) / name
    fits = earlier.mark_fits(submitted, marked, handed_out.notebooks.get(name))
    return {stored.DIGEST: text_digest(submitted) if fits else None}


def _record(course: Any, submission: Any) -> Path:
    """Beside the folder that nbgrader deletes."""
    folder = folder_of(course, "autograded", submission.student.id, submission.assignment.name)
    return folder.with_name(f".{folder.name}.by_hand.json")
