"""The course folder: where it keeps things, which files are out of place, and who can read it."""

import os
from pathlib import Path
from typing import Any


def folder_of(course: Any, step: str, student: str, assignment: str) -> Path:
    return Path(course.format_path(getattr(course, f"{step}_directory"), student, assignment))


def listing(folder: Path) -> list[Path]:
    """What a folder holds, if it exists, without what an editor or a Mac has left there."""
    return sorted(path for path in folder.glob("*") if not is_litter(path.name))


def is_litter(name: str) -> bool:
    return name.startswith(".") or name == "__MACOSX"


def misplaced(submitted: Path, wanted: set[str]) -> list[str]:
    """Names each notebook that is missing, and each file that may be the work."""
    given = {path.name for path in listing(submitted)} - {"timestamp.txt", "submission_secret.txt"}
    missing = sorted(wanted - given)
    others = [name for name in sorted(given - wanted) if missing or ".ipynb" in name.lower()]
    return [
        f"{name} is missing, and scores 0. Ask for it, or give it that name and place."
        for name in missing
    ] + [
        f"{name} was not marked. If it is the work, rename it to the name that was set."
        for name in others
    ]


def privacy_warning(root: Path, shared_with_group: bool = False) -> str | None:
    """What to tell a teacher whose course folder is open to others. Windows has no such modes."""
    others = 0o007 if shared_with_group else 0o077
    if os.name != "posix" or not root.stat().st_mode & others:
        return None
    return (
        f"{root.resolve()} is open to other users of this machine, with the marks and everyone's "
        f"work. To close it, run there: chmod {'o' if shared_with_group else 'go'}-rwx ."
    )
