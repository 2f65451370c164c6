"""The front page: a figure to drag, a card for each lesson, and the table of contents."""

import re
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from book import notebook, pictures
from book.contents import Lesson
from psc.course.figures.outputs import about


def page(lessons: list[Lesson], files: Path, sections: dict[str, list[str]]) -> str:
    """The page, as MyST. `sections` has the page names under each caption of the sidebar."""
    first, widget = lessons[0], ""
    for index, cell in enumerate(first.notebook.cells):
        for place, output in enumerate(cell.get("outputs", [])):
            if "scene" in about(output) and not widget:
                widget = notebook.figure(first, index, place, files, None, "")
    templates = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
    )
    return templates.get_template("front.md.jinja").render(
        widget=widget,
        lessons=[_card(lesson, files) for lesson in lessons if not lesson.is_case_study],
        case_studies=[_card(lesson, files) for lesson in lessons if lesson.is_case_study],
        sections=sections,
    )


def _card(lesson: Lesson, files: Path) -> dict[str, Any]:
    cells = lesson.notebook.cells
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    picture, address = "", f"figures/{lesson.path.stem}/card.webp"
    if png := next(filter(None, map(pictures.stored, outputs)), None):
        picture = pictures.tag(address, pictures.save(png, files / address, width=560), "")
    minutes = re.search(r"\*\*About (\d+) minutes", cells[0].source)
    return {
        "name": lesson.name,
        "label": lesson.label if lesson.is_case_study else f"Lesson {lesson.label}",
        "title": lesson.title,
        "minutes": minutes and minutes[1],
        "picture": picture,
    }
