"""How Moodle and Canvas name the files in a download of all submissions."""

import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from unicodedata import normalize

# Each is tried at the start of a path, and then after each of its slashes.
_FORMS = [
    # Moodle: "Doe, Jo_48151_assignsubmission_file", as a folder or as the start of a file's name
    r"(?P<name>[^/]+)_(?P<participant>\d+)_assignsubmission_[a-z]+[_/]+(?P<file>.+)",
    # Canvas, marking anonymously: "anon_a1B2c_5678_work.ipynb"
    r"(?:LATE_)?(?P<name>anon_[^\W_]+)_(?P<upload>\d+)_(?P<file>.+)",
    # Canvas: "doejo_LATE_1234_5678_work.ipynb", for user 1234's upload 5678; or a typed answer
    r"(?P<name>[^/]*?)_(?:LATE_|late_)?(?P<user>\d+)_"
    r"(?:(?P<upload>\d+)_|(?=(?:text|link)\.html$))(?P<file>.+)",
]


@dataclass(frozen=True)
class Upload:
    student: str
    file: str  # its name as the student gave it
    number: int  # Canvas counts uploads, so the later has the higher
    participant: str | None  # Moodle's number for the student, in this assignment only


def uploads(paths: list[Path]) -> dict[Path, Upload]:
    """Whose each file is. One that fits no student is left out.

    Each path starts with the download's number, and then its name.

    Moodle numbers a student afresh in each assignment, so only namesakes keep their numbers.
    """
    found = {path: upload for path in paths if (upload := _read(path))}
    numbers = defaultdict(set)
    for upload in found.values():
        numbers[upload.student.casefold()].add(upload.participant)
    for path, upload in found.items():
        if upload.participant and len(numbers[upload.student.casefold()]) > 1:
            found[path] = replace(upload, student=f"{upload.student}_{upload.participant}")
    return found


def _read(path: Path) -> Upload | None:
    parts = [_spelt_right(part) for part in path.parts]
    for form in _FORMS:
        # A download's own name may well look like one of Canvas's: maths_2030_1_week.zip.
        first = 1 if "assignsubmission" in form else min(2, len(parts) - 1)
        for start in range(first, len(parts)):
            if found := re.fullmatch(form, "/".join(parts[start:])):
                facts = found.groupdict()
                name = "_".join(filter(None, [facts["name"].strip(". "), facts.get("user")]))
                file, number = facts["file"].rpartition("/")[2], int(facts.get("upload") or 0)
                participant = facts.get("participant")
                return Upload(name or str(participant), file, number, participant)
    return None


def _spelt_right(name: str) -> str:
    """A zip that does not say that its names are UTF-8 is unpacked as if they were cp437."""
    with suppress(UnicodeError):
        name = name.encode("cp437").decode("utf-8")
    return normalize("NFC", name)
