"""Which of the gradebook's students each of a platform's numbers stands for.

A number keeps its student for good, so that later downloads never move marks to another row.
downloaded/NAME/students.json holds them. An earlier psc kept no such file, so it can be made again.
"""

from pathlib import Path

from psc.course.marking.downloads import Downloads
from psc.course.marking.folders import file_digest, files_in, is_own, read_record, write_record
from psc.course.marking.platforms import uploads
from psc.course.marking.platforms.base import Upload


class Roster:
    """`entries` has, by student: number, platform, name, uploads, and its files' digests.

    It also has the time and the digests of the student's latest download, and the prefix for
    feedback: the last upload's, and each notebook's by its digest. A teacher may write an entry
    with a number alone.
    """

    def __init__(self, downloads: Downloads) -> None:
        self.homework, self.path = downloads.homework, downloads.place("students.json")
        self.entries = read_record(self.path)
        for student, entry in self.entries.items():
            if not isinstance(entry.get("number", 0), int):
                raise ValueError(
                    f"In {self.path}, {student}'s number must be digits, in no quotes."
                )
        self.uploads = uploads(downloads.extracted)
        self.by_student: dict[str, dict[Path, Upload]] = {}
        for path, upload in self.uploads.items():
            self.by_student.setdefault(self._enter(path, upload), {})[path] = upload
        for student, own in self.by_student.items():
            last = max(upload.download for upload in own.values())
            latest = sorted(file_digest(path) for path in own if own[path].download == last)
            self.entries[student].update(downloaded=downloads.time_of(last), latest=latest)

    def folder(self, student: str) -> Path:
        return self.homework.folder("submitted", student)

    def has_dropped(self, student: str, path: Path) -> bool:
        """Whether this file came in one of the student's downloads, but not in the latest."""
        entry = self.entries.get(student, {})
        if "latest" not in entry or not is_own(path, path.parent):
            return False
        return file_digest(path) in set(entry.get("files", {}).values()) - set(entry["latest"])

    def save(self) -> None:
        write_record(self.path, self.entries)

    def _enter(self, path: Path, upload: Upload) -> str:
        student = self._known(upload) or self._new(upload)
        entry = self.entries.setdefault(student, {})
        if upload.number:
            entry.update(number=upload.number, platform=upload.platform.title, name=upload.name)
        if upload.upload:
            entry["uploads"] = sorted({*entry.get("uploads", []), upload.upload})
        if upload.prefix:
            entry["prefix"] = upload.prefix
            if path.suffix == ".ipynb":
                entry.setdefault("prefixes", {})[file_digest(path)] = upload.prefix
        return student

    def _known(self, upload: Upload) -> str | None:
        """By the number. While Canvas hides that, an upload's own number still shows."""
        for student, entry in self.entries.items():
            if upload.number and "number" in entry:
                if upload.number == entry["number"]:
                    return student
            elif upload.upload in entry.get("uploads", []):
                return student
        return None

    def _new(self, upload: Upload) -> str:
        """Moodle numbers a student afresh in each assignment, so a name goes alone if it can."""
        name, numbered = upload.name, f"{upload.name}_{upload.number}".removeprefix("_")
        if not upload.number:
            return name
        is_taken = name.casefold() in map(str.casefold, self.entries)
        if upload.platform.numbers_last or not name or is_taken or self.folder(numbered).exists():
            return numbered
        return name if self._claimants(name) == {upload.number} else numbered

    def _claimants(self, name: str) -> set[int | None]:
        """Of namesakes, a folder that exists is theirs whose work it holds, or who came first."""
        alike = {
            path: upload
            for path, upload in self.uploads.items()
            if upload.name.casefold() == name.casefold()
        }
        if held := {file_digest(path) for path in files_in(self.folder(name))}:
            claims = {path: (file_digest(path) not in held, alike[path].download) for path in alike}
            best = min(claims.values())
            return {alike[path].number for path in alike if claims[path] == best}
        known = [
            e for e in self.entries.values() if e.get("name", "").casefold() == name.casefold()
        ]
        return {upload.number for upload in alike.values()} | {entry["number"] for entry in known}
