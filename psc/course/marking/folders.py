"""The course folder: where it keeps things, psc's own records there, and who can read it."""

import json
import os
from pathlib import Path
from typing import Any


def folder_of(course: Any, step: str, student: str, assignment: str) -> Path:
    return Path(course.format_path(getattr(course, f"{step}_directory"), student, assignment))


def download_folders(app: Any) -> tuple[Path, Path]:
    """Where nbgrader's ZipCollectApp has an assignment's downloads, and where it unpacks them."""
    return (
        Path(app._format_collect_path(app.archive_directory)),
        Path(app._format_collect_path(app.extracted_directory)),
    )


def listing(folder: Path) -> list[Path]:
    """What a folder holds, if it exists, without what an editor or a Mac has left there."""
    return sorted(path for path in folder.glob("*") if not is_litter(path.name))


def is_litter(name: str) -> bool:
    return name.startswith(".") or name == "__MACOSX"


def read_record(path: Path) -> dict[str, dict[str, Any]]:
    """One of psc's own JSON files in the course folder. It is empty until it is written."""
    try:
        record = json.loads(path.read_bytes()) if path.exists() else {}
    except ValueError as error:
        raise ValueError(f"{path} is not valid JSON: {error}") from error
    if not isinstance(record, dict) or not all(isinstance(each, dict) for each in record.values()):
        raise ValueError(f'{path} should have the form {{"name": {{...}}, ...}}.')
    return record


def privacy_warning(root: Path, shared_with_group: bool = False) -> str | None:
    """What to tell a teacher whose course folder is open to others. Windows has no such modes."""
    others = 0o007 if shared_with_group else 0o077
    if os.name != "posix" or not root.stat().st_mode & others:
        return None
    return (
        f"{root.resolve()} is open to other users of this machine, with the marks and everyone's "
        f"work. To close it, run there: chmod {'o' if shared_with_group else 'go'}-rwx ."
    )
