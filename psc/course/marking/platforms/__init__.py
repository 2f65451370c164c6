"""Telling which platform a file has come from. Each has a module, and base.py is their pattern."""

import re
from pathlib import Path
from unicodedata import normalize

from psc.course.marking.platforms.base import Platform, Upload, letters
from psc.course.marking.platforms.canvas import Canvas
from psc.course.marking.platforms.moodle import Moodle
from psc.course.marking.spreadsheet import read_table


def read_sheet(path: Path, assignment: str, column: str | None) -> Platform:
    table = read_table(path)
    try:
        if {"student_id", "max_score"} <= set(table.header):
            raise ValueError("this is nbgrader's table. Give the sheet from Moodle or Canvas.")
        if {"id", "section"} <= set(map(letters, table.header)):
            return Canvas(table, assignment, column)
        return Moodle(table, column)
    except ValueError as error:
        raise ValueError(f"In {path}: {error}") from error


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
    parts = [normalize("NFC", part) for part in path.parts]
    for platform in (Moodle, Canvas):
        for start in range(min(platform.depth, len(parts) - 1), len(parts)):
            for form in platform.forms:
                if found := re.fullmatch(form, "/".join(parts[start:])):
                    return _upload(platform, found.groupdict(), parts[0])
    return None


def _upload(platform: type[Platform], facts: dict[str, str], download: str) -> Upload:
    name, file = facts["name"].strip(". "), facts["file"].rpartition("/")[2]
    number = int(facts["number"]) if facts.get("number") else None
    prefix = platform.prefix(name, number, facts) if number else None
    return Upload(platform, name, number, file, int(facts.get("upload") or 0), download, prefix)
