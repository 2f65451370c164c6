"""Reading what earlier releases left in a course folder, where today's records are lacking."""

import zipfile
from pathlib import Path
from typing import Any
from zlib import crc32

from nbgrader.utils import has_failed

from psc.course import publishing
from psc.course.marking import stored
from psc.course.marking.cells import (
    grade_id,
    is_check,
    is_lesson,
    is_locked,
    is_spare,
    text_without_solutions,
)
from psc.course.marking.folders import is_litter
from psc.course.marking.mending import mend

_HEADING = "**Notes from the mark"  # of the cell that they put at the top of a marked notebook


def doubts_of_a_mark(submitted: Path, marked: Any, master: Any, entry: Any) -> list[str]:
    """The first recorded no digest, and read each point from the cell's output."""
    doubts = []
    if stored.DIGEST not in marked.metadata:
        if is_lesson(marked) and stored.NOTES not in marked.metadata:
            return ["It was marked without psc's steps. Look for an error in nbgrader_config.py."]
        if not mark_fits(submitted, marked, master):
            return ["It has changed since it was marked, or an earlier psc left some of it out."]
        doubts += [
            f"An earlier psc gave {grade_id(cell)} a mark that is not the check's verdict."
            for cell in filter(is_check, marked.cells)
            if has_failed(cell) == any(o.get("metadata") == {"psc": "passed"} for o in cell.outputs)
        ]
    if stored.SIDE_FILES not in marked.metadata:
        questions = {cell.name for cell in entry.notebook.solution_cells}
        doubts += sorted(
            f"Cell {grade.name} is blank, and an earlier psc looked nowhere else for its answer."
            for grade in entry.grades
            if grade.name in questions and (grade.manual_score, grade.auto_score) == (None, 0)
        )
    return doubts


def mark_fits(submitted: Path, marked: Any, master: Any) -> bool:
    """Whether a notebook that was marked with no digest holds what the student has handed in."""
    if master and is_lesson(master):
        return _own_text(mend(submitted, master)[0]) == _own_text(marked)
    try:
        return _own_text(publishing.read(submitted)) == _own_text(marked)
    except ValueError:
        return False


def _own_text(notebook: Any) -> list[str]:
    own = [cell for cell in notebook.cells if not is_locked(cell) and not is_spare(cell)]
    texts = map(text_without_solutions, own)
    return [text for text in texts if text.strip() and not text.startswith(_HEADING)]


def record_of_downloads(folders: list[Path], stamps: dict[Path, str]) -> dict[str, dict[str, Any]]:
    """They kept the order only in extracted/, as the folders 0001, or 0001-stamp, and so on."""
    record = {}
    for folder in folders:
        order, _, its_stamp = folder.name.partition("-")
        for download, stamp in stamps.items():
            there = [(folder / f"{download.name}{end}").exists() for end in ("", " unpacked")]
            has_name = its_stamp in ("", "folder") and any(there)
            if its_stamp == stamp[:8] or (has_name and _notebooks(download) <= _notebooks(folder)):
                is_whole = not all(there)  # a zip was deleted there once it had been unpacked
                record[stamp] = {"name": download.name, "order": int(order), "collected": is_whole}
    return record


def _notebooks(place: Path) -> set[int]:
    """The checksums of those in a zip or a folder."""
    if zipfile.is_zipfile(place):
        with zipfile.ZipFile(place) as archive:
            sums = {Path(file.filename): file.CRC for file in archive.infolist()}
    else:
        files = filter(Path.is_file, [place, *place.rglob("*.ipynb")])
        sums = {file.relative_to(place.parent): crc32(file.read_bytes()) for file in files}
    return {sums[f] for f in sums if f.suffix == ".ipynb" and not any(map(is_litter, f.parts))}
