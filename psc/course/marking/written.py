"""Leading the teacher to written work that is not in its question's cell.

nbgrader gives a question whose cell is unchanged 0 and "No response", and asks nobody to read it.
So the cell gets a note of where else to look.
"""

from html import escape
from urllib.parse import quote

from psc.course.marking.cells import Cell, Notebook, grade_id, is_question, is_spare, lines_of


def point_to_written_work(notebook: Notebook, master: Notebook, side_files: list[str]) -> None:
    cells = notebook.cells
    handed_out = {line for cell in master.cells for line in lines_of(cell)}
    own = {at for at, cell in enumerate(cells) if _is_own(cell, handed_out)}
    blanks = {grade_id(cell): cell.source for cell in master.cells if is_question(cell)}
    sections = {
        at: _section(cells, at, handed_out)
        for at, cell in enumerate(cells)
        if grade_id(cell) in blanks
    }
    # Prose further down that is beside no question may answer any of them.
    later = own - set(range(min(sections, default=0))).union(*sections.values())
    has_stray_prose = any(cells[at].cell_type != "code" for at in later)
    for at, section in sections.items():
        cell, blank = cells[at], blanks[grade_id(cells[at])]
        is_blank = cell.source.strip() in ("", blank.strip())
        places = [_file(name, cell) for name in side_files]
        if own & section:
            places.insert(0, "the student's cells just above or below")
        elif is_blank and has_stray_prose:
            places.insert(0, "the student's cells further on")
        if places:
            note = f"Note from the marking: see {'' if is_blank else 'also '}{', '.join(places)}."
            note = f"# {note}" if cell.cell_type == "code" else f"<div><i>{note}</i></div>"
            cell.source = note if is_blank else f"{cell.source}\n\n{note}"
        elif is_blank:
            cell.source = blank


def _is_own(cell: Cell, handed_out: set[str]) -> bool:
    return not (grade_id(cell) or is_spare(cell) or handed_out.issuperset(lines_of(cell)))


def _section(cells: list[Cell], question: int, handed_out: set[str]) -> set[int]:
    """From the heading or marked cell before a question, to just short of the one after it."""

    def is_edge(cell: Cell) -> bool:
        is_heading = cell.cell_type == "markdown" and cell.source.startswith("#")
        return bool(grade_id(cell)) or (is_heading and lines_of(cell)[0] in handed_out)

    edges = [at for at, cell in enumerate(cells) if is_edge(cell)]
    start = max((at for at in edges if at < question), default=0)
    return set(range(start, min((at for at in edges if at > question), default=len(cells))))


def _file(name: str, cell: Cell) -> str:
    """Formgrader serves the files beside a marked notebook, but no other notebook is put there.

    Within JupyterLab it may open no tab by itself, and so a plain click does nothing.
    """
    if cell.cell_type == "code":
        return repr(name)
    shown = f"<code>{escape(name)}</code>"
    if name.endswith(".ipynb"):
        return f"{shown}, in the student's folder"
    return f'<a href="./{quote(name)}" target="_blank">{shown}</a> (Ctrl-click)'
