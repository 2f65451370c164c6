"""Finding, reading and replacing notebook files, and reading their cells' metadata."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import nbformat


def find(folder: Path) -> list[Path]:
    """The notebooks under a folder, in course order, leaving out hidden folders."""
    found = [
        path
        for path in sorted(folder.rglob("*.ipynb"))
        if not any(part.startswith(".") for part in path.relative_to(folder).parts)
    ]
    if not found:
        raise FileNotFoundError(f"There are no notebooks in {folder}.")
    return found


def read(path: Path) -> Any:
    try:
        return nbformat.reads(path.read_bytes(), as_version=4)
    except Exception as error:
        # nbformat checks the version numbers with a bare assert.
        cause = str(error) or "nbformat and nbformat_minor must be whole numbers"
        raise ValueError(f"{path} cannot be read as a notebook: {cause}") from error


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Gives a path to write to, which takes the place of `path` only once it is whole."""
    if path.exists() and not path.is_file():  # such as /dev/stdout
        yield path
        return
    (path := path.resolve()).parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.partial")
    try:
        yield partial
        if path.exists():
            shutil.copymode(path, partial)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def tagged(cell: Any, tag: str) -> bool:
    return tag in cell.metadata.get("tags", [])


def alt_text(cell: Any) -> str | None:
    """What a cell's figure shows, for those who cannot see it, if its metadata says."""
    return cell.metadata.get("mystnb", {}).get("image", {}).get("alt")
