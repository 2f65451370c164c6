"""Running the notebooks to store their outputs, and writing a copy for students."""

import json
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import nbformat
from nbclient import NotebookClient

from psc.course.figures.outputs import drop_live_forms
from psc.datasets._cache import missing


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
        content = path.read_bytes()
        return nbformat.reads(content.decode(json.detect_encoding(content)), as_version=4)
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


def without_solutions(cells: list[Any]) -> list[Any]:
    """The cells that a student is given: all but the solutions of exercises and of problems."""
    return [c for c in cells if not tagged(c, "solution") and not tagged(c, "problem-solution")]


def reason_to_skip(path: Path) -> str | None:
    """Why a case study cannot run without a download, if that is so."""
    dataset = read(path).metadata.get("psc", {}).get("data")
    absent = missing(dataset) if dataset else []
    if not absent:
        return None
    return f"{absent[0]} is not in the data cache; `python -m psc.course data` fetches it"


def alt_text(cell: Any) -> str | None:
    """What a cell's figure shows, for those who cannot see it, if its metadata says."""
    return cell.metadata.get("mystnb", {}).get("image", {}).get("alt")


def store_outputs(path: Path) -> None:
    """Run a notebook and save it. If a cell fails, the file stays as it was."""
    notebook = read(path)
    NotebookClient(
        notebook,
        kernel_name="python3",
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
        resources={"metadata": {"path": path.parent}},
    ).execute()
    drop_live_forms(notebook)
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            if "image/png" in output.get("data", {}) and (alt := alt_text(cell)):
                output.metadata.setdefault("image/png", {})["alt"] = alt  # where nbconvert looks
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
    with replacing(path) as partial:
        nbformat.write(notebook, partial)


def write_student_copy(source: Path, target: Path) -> Iterator[tuple[Path, bool]]:
    """Copy the notebooks without solutions. Yields each path, and whether it was written.

    A file that exists is never touched, so running this again only adds new lessons.
    """
    if target.resolve().is_relative_to(source.resolve()):
        raise ValueError(f"The student copy must go outside {source}, not in {target}.")
    notebooks = {path.relative_to(source): read(path) for path in find(source)}
    for name, notebook in notebooks.items():
        notebook.cells = without_solutions(notebook.cells)
        text = nbformat.writes(notebook)
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        try:
            with (target / name).open("x", encoding="utf-8") as file:
                file.write(text + "\n")
        except FileExistsError:
            yield target / name, False
        else:
            yield target / name, True
