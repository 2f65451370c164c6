"""Reading what earlier releases left in a course folder, where today's records are lacking."""

import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from zlib import crc32

from nbgrader.api import SubmittedNotebook
from nbgrader.utils import has_failed

from psc.course.marking import cells, stored
from psc.course.marking.cells import Notebook, grade_id, is_check, is_lesson
from psc.course.marking.findings import Finding, Kind
from psc.course.marking.folders import Entry, is_litter, is_readable, read_own
from psc.course.marking.mending import mend
from psc.course.marking.platforms.base import Platform
from psc.course.marking.spreadsheet import number_in, read_table

_HEADING = "**Notes from the mark"  # of the cell that they put at the top of a marked notebook
_SENTENCES, _UNFINISHED = "psc_problems", "psc_seen_to_pass"  # their keys in its metadata
_KINDS = {
    Kind.DAMAGED: r"It (cannot be read|has none of this lesson's)",
    Kind.OUR_FAULT: r"Cell \S+ gave no verdict",
    Kind.HARSH: r"Cell \S+ scores 0",
    Kind.CAUSE: "",
}


def marked_copy(path: Path) -> Notebook | None:
    """The notebook in autograded/, or None unless its marking came to an end.

    nbgrader writes it twice: before it is run, and again once its marks are in the gradebook.
    """
    with suppress(ValueError):
        if not (notebook := read_own(path)).metadata.keys() & {stored.UNFINISHED, _UNFINISHED}:
            return notebook
    return None


def findings(
    submitted: Path, marked: Notebook, master: Notebook | None, entry: SubmittedNotebook
) -> Iterator[Finding]:
    """They stored sentences. The first recorded no digest, and read each point from an output."""
    record, stale = marked.metadata, []
    if stored.DIGEST not in record:
        if is_lesson(marked) and _SENTENCES not in record:
            stale += ["It was marked without psc's steps. Look for an error in nbgrader_config.py."]
        elif not mark_fits(submitted, marked, master):
            stale += ["It has changed since it was marked, or an earlier psc left some of it out."]
        stale = stale or [
            f"An earlier psc gave {grade_id(cell)} a mark that is not the check's verdict."
            for cell in filter(is_check, marked.cells)
            if has_failed(cell) == any(o.get("metadata") == {"psc": "passed"} for o in cell.outputs)
        ]
    if stored.SIDE_FILES not in record:
        questions = {cell.name for cell in entry.notebook.solution_cells}
        stale += sorted(
            f"Cell {grade.name} is blank, and an earlier psc looked nowhere else for its answer."
            for grade in entry.grades
            if grade.name in questions and (grade.manual_score, grade.auto_score) == (None, 0)
        )
    yield from (Finding(Kind.STALE, text) for text in stale)
    for text in record.get(_SENTENCES, []):
        yield Finding(next(kind for kind in _KINDS if re.match(_KINDS[kind], text)), text)


def mark_fits(submitted: Path, marked: Notebook, master: Notebook | None) -> bool:
    """Whether a notebook that was marked with no digest holds what the student has handed in."""
    if master and is_lesson(master):
        return _own_text(mend(submitted, master)[0]) == _own_text(marked)
    return is_readable(submitted) and _own_text(read_own(submitted)) == _own_text(marked)


def _own_text(notebook: Notebook) -> list[str]:
    own = [cell for cell in notebook.cells if not (cells.is_locked(cell) or cells.is_spare(cell))]
    texts = map(cells.text_without_solutions, own)
    return [text for text in texts if text.strip() and not text.startswith(_HEADING)]


def record_of_marks(returned: Path, sheet: Platform) -> dict[str, Entry]:
    """They kept only their last upload, in which a mark is theirs if feedback went with it."""
    record = {}
    with suppress(OSError, ValueError, zipfile.BadZipFile):
        table = read_table(returned / "marks.csv")
        key, mark = (table.header.index(sheet.table.header[at]) for at in (sheet.key, sheet.column))
        with zipfile.ZipFile(returned / "feedback.zip") as archive:
            ours = {n for name in archive.namelist() for n in re.findall(r"_(\d+)_", name)[:1]}
        for row in table.rows.values():
            for number in ours.intersection(re.findall(r"\d+", row[key])):
                record[number] = {"marks": [number_in(row[mark])]}
    return record


def record_of_downloads(folders: list[Path], stamps: dict[Path, str]) -> dict[str, Entry]:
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
