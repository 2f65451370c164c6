"""Files in the course folder: a student's own, psc's records, and who can read them."""

import hashlib
import json
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from psc.course.marking.cells import Notebook
from psc.course.publishing import read, replacing

Entry = dict[str, Any]


def listing(folder: Path) -> list[Path]:
    """What a folder holds, if it exists, without what an editor or a Mac has left there."""
    return sorted(path for path in folder.glob("*") if not is_litter(path.name))


def is_litter(name: str) -> bool:
    return name.startswith(".") or name == "__MACOSX"


def is_own(path: Path, folder: Path) -> bool:
    """Whether it is a file of this folder. A link that leads out of it, or nowhere, is not."""
    return os.path.isfile(path) and path.resolve().is_relative_to(folder.resolve())


def files_in(folder: Path) -> list[Path]:
    paths = [path for path in sorted(folder.rglob("*")) if is_own(path, folder)]
    return [path for path in paths if not any(map(is_litter, path.relative_to(folder).parts))]


def copy_own(folder: Path, target: Path) -> None:
    target.mkdir(parents=True, exist_ok=True)
    for path in (path for path in folder.rglob("*") if is_own(path, folder)):
        (copy := target / path.relative_to(folder)).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, copy)


def read_own(path: Path) -> Notebook:
    if not is_own(path, path.parent):
        raise ValueError(f"{path} is not a file of its folder.")
    return read(path)


def is_readable(path: Path) -> bool:
    try:
        return all(isinstance(cell.source, str) for cell in read_own(path).cells)
    except (ValueError, AttributeError, TypeError):  # nbformat reads much that is no notebook
        return False


def file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def read_record(path: Path) -> dict[str, Entry]:
    """One of psc's own JSON files in the course folder. It is empty until it is written."""
    try:
        record = json.loads(path.read_bytes()) if path.exists() else {}
    except ValueError as error:
        raise ValueError(f"{path} is not valid JSON: {error}") from error
    if not isinstance(record, dict) or not all(isinstance(each, dict) for each in record.values()):
        raise ValueError(f'{path} should have the form {{"name": {{...}}, ...}}.')
    return record


def write_record(path: Path, record: dict[str, Entry]) -> None:
    with replacing(path) as partial:
        partial.write_text(json.dumps(record, indent=1, ensure_ascii=False), encoding="utf-8")


@contextmanager
def scratch_beside(folder: Path) -> Iterator[Path]:
    """An empty, hidden folder for a while. Any that a killed command has left there is cleared."""
    folder.parent.mkdir(parents=True, exist_ok=True)
    start = f".{folder.name}.scratch-"
    for left in folder.parent.glob(f"{start}*"):
        shutil.rmtree(left, ignore_errors=True)
    with TemporaryDirectory(prefix=start, dir=folder.parent, ignore_cleanup_errors=True) as name:
        yield Path(name)


@contextmanager
def replacing_folder(folder: Path) -> Iterator[Path]:
    """Gives an empty folder to fill, which takes the place of `folder` only once it is whole."""
    with scratch_beside(folder) as scratch:
        (new := scratch / "new").mkdir()
        yield new
        if folder.exists():
            folder.rename(scratch / "old")
        new.rename(folder)


def privacy_warning(root: Path, shared_with_group: bool = False) -> str | None:
    """What to tell a teacher whose course folder is open to others. Windows has no such modes."""
    others = 0o007 if shared_with_group else 0o077
    if os.name != "posix" or not root.stat().st_mode & others:
        return None
    return (
        f"{root.resolve()} is open to other users of this machine, with the marks and everyone's "
        f"work. To close it, run there: chmod {'o' if shared_with_group else 'go'}-rwx ."
    )
