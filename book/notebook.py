"""Turns a notebook into one that reads well as a page, with no kernel behind it."""

import shutil
from copy import deepcopy
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import quote

from nbformat.v4 import new_output

from book import exercises, pictures
from book.contents import Lesson, is_widget
from book.links import for_the_site, with_buttons
from psc.course import publishing
from psc.course.figures.draggable import drawing
from psc.course.figures.outputs import about


def as_page(lesson: Lesson, files: Path, drawn: Path | None, repository: str | None) -> Any:
    """The notebook for Sphinx. Its pictures and download go in `files`, the root of the site."""
    page, up = deepcopy(lesson.notebook), "../" * lesson.name.count("/")
    for index, cell in enumerate(page.cells):
        if cell.cell_type == "markdown":
            cell.source = for_the_site(cell.source)
        for place, output in enumerate(cell.get("outputs", [])):
            if pictures.stored(output):
                html = figure(lesson, index, place, files, drawn, up)
                cell.outputs[place] = new_output("display_data", {"text/html": html})
        if "outputs" in cell:
            cell.outputs = [output for output in cell.outputs if not about(output).get("note")]
    links = _links(lesson, up, repository)
    for_readers = [cell for cell in page.cells if not publishing.tagged(cell, "needs-kernel")]
    page.cells = exercises.as_boxes(for_readers, links)
    download = files / "downloads" / lesson.path.name
    download.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(lesson.path, download)
    page.cells[0].source = with_buttons(page.cells[0].source, links)
    return page


def figure(lesson: Lesson, index: int, place: int, files: Path, drawn: Path | None, up: str) -> str:
    """The HTML of one stored picture. widgets.js adds the controls to those that have them."""
    cell, folder = lesson.notebook.cells[index], f"figures/{lesson.path.stem}/{index}"
    output, still = cell.outputs[place], f"{folder}/still-{place}.webp"
    size = pictures.save(pictures.stored(output) or b"", files / still)
    image = pictures.tag(
        up + still, size, publishing.alt_text(cell) or "A figure drawn by the code"
    )
    note = "<figcaption>This is a still. Download the notebook to move it.</figcaption>"
    if scene := about(output).get("scene"):
        draw = drawing(scene, about(output)["points"])
        code = f"document.currentScript.previousElementSibling.replaceWith(({draw})());"
        (files / folder / "scene.js").write_text(code, encoding="utf-8")
        tag = f'<script defer src="{up}{folder}/scene.js"></script>'
        return f'<figure class="scene"><div>{image}{note}</div>{tag}</figure>'
    if not is_widget(output):
        return f"<figure>{image}</figure>"
    if drawn is None:
        return f"<figure>{image}{note}</figure>"
    source = drawn / str(index)
    shutil.copytree(
        source, files / folder, dirs_exist_ok=True, ignore=shutil.ignore_patterns("*.json")
    )
    controls = escape((source / "controls.json").read_text(encoding="utf-8"))
    return (
        f'<figure class="widget" data-pictures="{up}{folder}/" data-controls="{controls}">'
        f"{image}{note}</figure>"
    )


def _links(lesson: Lesson, up: str, repository: str | None) -> list[str]:
    """The ways to get a lesson with a kernel behind it."""
    links = [f'<a href="{up}downloads/{lesson.path.name}" download>Download the notebook</a>']
    if repository:
        path = quote(f"lab/tree/{lesson.name}.ipynb")
        binder = f"https://mybinder.org/v2/gh/{repository}/HEAD?urlpath={path}"
        links.append(f'<a href="{binder}">Run it on Binder</a>')
    return links
