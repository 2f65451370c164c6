"""Remembering which work each mark by hand was given to.

Marking again keeps those marks, and replaces the marked notebook. It also sets nbgrader's flag
`needs_manual_grade` on all of them, which Formgrader clears when one is changed or resolved.
"""

from nbgrader.api import Grade, SubmittedAssignment, SubmittedNotebook

from psc.course.marking import earlier, stored
from psc.course.marking.cells import Notebook
from psc.course.marking.copies import Homework, text_digest
from psc.course.marking.folders import Entry, read_record, write_record


def remember_their_work(homework: Homework, submission: SubmittedAssignment) -> None:
    """Call this while the notebooks that the teacher has seen are still in autograded/."""
    path = homework.record("autograded", submission.student_id, "by_hand.json")
    before, after = read_record(path), {}
    for entry in submission.notebooks:
        if by_hand := [grade for grade in entry.grades if grade.manual_score is not None]:
            seen = _work_as_marked(homework, submission.student_id, f"{entry.name}.ipynb")
            for grade in by_hand:
                # If marking was cut short, what was remembered before it began still holds.
                known = (grade.needs_manual_grade or not seen) and _of_its_score(before, grade)
                new = {"score": grade.manual_score, **(seen or {stored.DIGEST: None})}
                after[grade.id] = known or new
    if after != before:
        write_record(path, after)


def given_to_other_work(homework: Homework, entry: SubmittedNotebook, marked: Notebook) -> set[str]:
    """The cells whose marks by hand are older than the work, and have not been confirmed."""
    record = read_record(homework.record("autograded", entry.student.id, "by_hand.json"))
    return {
        grade.name
        for grade in entry.grades
        for key, seen in _of_its_score(record, grade).items()
        if grade.needs_manual_grade and key != "score" and marked.metadata.get(key, seen) != seen
    }


def _of_its_score(record: dict[str, Entry], grade: Grade) -> Entry:
    seen = record.get(grade.id)
    return seen if seen and seen["score"] == grade.manual_score else {}


def _work_as_marked(homework: Homework, student: str, name: str) -> Entry:
    """The digests in the marked notebook, if there is one. A digest of None fits no work."""
    if not (marked := earlier.marked_copy(homework.folder("autograded", student) / name)):
        return {}
    if keys := marked.metadata.keys() & {stored.DIGEST, stored.SIDE_FILES}:
        return {key: marked.metadata[key] for key in keys}
    submitted = homework.folder("submitted", student) / name
    fits = earlier.mark_fits(submitted, marked, homework.notebooks.get(name))
    return {stored.DIGEST: text_digest(submitted) if fits else None}
