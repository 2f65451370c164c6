"""How Moodle and Canvas name the files in a download of all submissions, and in its return."""

import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from unicodedata import normalize

_TYPED = r"(?=(?:text|link)\.html$)"  # an answer typed into Canvas has no upload's number
_ATTACHED = rf"_(?:(?P<upload>\d+)_|{_TYPED})(?P<file>.+)"
_SUBMISSION = r"_assignsubmission_[a-z]+(?P<joint>_/|[_/])[_/]*(?P<file>.+)"
# Each is tried at the start of a path, and then after each of its slashes.
_FORMS = [
    # "Doe, Jo_48151_assignsubmission_file", as a folder or as the start of a file's name
    ("Moodle", rf"(?P<name>[^/]+)_(?P<number>\d+){_SUBMISSION}"),
    # "Default group_assignsubmission_file"
    ("Moodle", rf"(?P<name>[^/]+){_SUBMISSION}"),
    # "anon_a1B2c_5678_work.ipynb", when marking is anonymous
    ("Canvas", rf"(?:LATE_)?(?P<name>anon_[^\W_]+){_ATTACHED}"),
    # "team_1_1234_5678_work.ipynb": a small number before two long ones is part of the name
    ("Canvas", rf"(?P<name>[^/\d]+_\d\d?)_(?P<number>[1-9]\d\d+)(?=_[1-9]\d\d|_\D){_ATTACHED}"),
    # "doejo_LATE_1234_5678_work.ipynb", for user 1234's upload 5678
    ("Canvas", rf"(?P<name>[^/]*?)_(?:LATE_|late_)?(?P<number>\d+){_ATTACHED}"),
]


@dataclass(frozen=True)
class Upload:
    platform: str
    name: str
    number: int | None  # Canvas's for the user, or Moodle's for the student in this assignment
    file: str  # its name as the student gave it
    upload: int  # Canvas counts uploads, so the later has the higher
    download: str  # the folder of the download that it came in, which sorts by age
    prefix: str | None  # what the name of a file must start with, to go back to this student


def uploads(root: Path) -> dict[Path, Upload]:
    """The files under `root` that fit a student, the earliest first."""
    paths = [path for path in sorted(root.rglob("*")) if path.is_file()]
    found = {path: upload for path in paths if (upload := read(path.relative_to(root)))}

    def age(path: Path) -> tuple[int, str, int]:
        copy = re.search(r"(?:-(?:Copy)?(\d+)|\((\d+)\))\.ipynb$", path.name)  # work-1, work (1)
        return found[path].upload, found[path].download, int(copy[1] or copy[2]) if copy else 0

    return {path: found[path] for path in sorted(found, key=age)}


def read(path: Path) -> Upload | None:
    """Whose a file is. Its path starts with the download's number, and then its name."""
    parts = [_spelt_right(part) for part in path.parts]
    for start in range(1, len(parts)):
        # A download's own name may well look like one of Canvas's: maths_2030_1_week.zip.
        may_be_canvas = start >= min(2, len(parts) - 1) and "_assignsubmission_" not in str(path)
        for platform, form in _FORMS:
            found = re.fullmatch(form, "/".join(parts[start:]))
            if found and (platform == "Moodle" or may_be_canvas):
                return _upload(platform, found.groupdict(), parts[0])
    return None


def moodle_prefix(name: str, number: int, joint: str = "_/") -> str:
    """Moodle takes what follows the first underscore for the number."""
    name = re.sub(r"[_/\\]", " ", name).strip(". ~") or "student"
    return f"{name}_{number}_assignsubmission_file{joint}"


def _upload(platform: str, facts: dict[str, str], download: str) -> Upload:
    name, prefix = facts["name"].strip(". "), None
    number, upload = int(facts["number"]) if facts.get("number") else None, facts.get("upload")
    if number and platform == "Moodle":
        prefix = moodle_prefix(name, number, facts["joint"])
    elif number and upload:  # Canvas takes the first two parts that are all digits for these
        letters = re.sub(r"^\d*$", "student", name.replace("_", ""))
        prefix = f"{letters}_{number}_{upload}_"
    file = facts["file"].rpartition("/")[2]
    return Upload(platform, name, number, file, int(upload or 0), download, prefix)


def _spelt_right(name: str) -> str:
    """A zip that does not say that its names are UTF-8 is unpacked as if they were cp437."""
    with suppress(UnicodeError):
        name = name.encode("cp437").decode("utf-8")
    return normalize("NFC", name)
