"""Lays out Sphinx's source folder as the project is laid out, so that relative links hold."""

import re
import shutil
from pathlib import Path

import nbformat

import psc
from book import archive, contents, front, notebook, reference
from book.contents import Lesson
from book.links import for_the_site, with_buttons

INSTALLING = ["README", "docs/running"]  # the pages that offer the course to download


def stage(
    root: Path, source: Path, lessons: list[Lesson], drawn: dict[str, Path], repository: str | None
) -> None:
    files = source / "_files"  # copied as it is to the root of the site

    def write(name: str, text: str) -> None:
        (source / name).parent.mkdir(parents=True, exist_ok=True)
        (source / name).write_text(text, encoding="utf-8")

    for lesson in lessons:
        page = notebook.as_page(lesson, files, drawn.get(lesson.name), repository)
        write(f"{lesson.name}.ipynb", nbformat.writes(page))
        _copy_linked("\n".join(cell.source for cell in page.cells), lesson.path, root, source)
    guides, manual = contents.manual(root)
    for name in ["README", *guides, *manual]:
        text = (root / f"{name}.md").read_text(encoding="utf-8")
        if name in INSTALLING:
            text = with_buttons(text, archive.links(name, repository))
        write(f"{name}.md", for_the_site(text))
        _copy_linked(text, root / f"{name}.md", root, source)
    archive.write(root, lessons, files)
    modules = dict(reference.pages(psc))
    for name, text in modules.items():
        write(f"reference/{name}.rst", text)
    sections = {
        "Begin": ["Overview <README>", *guides],
        "Lessons": [lesson.name for lesson in lessons if not lesson.is_case_study],
        "Case studies": [
            f"{lesson.label[-1]} · {lesson.title} <{lesson.name}>"
            for lesson in lessons
            if lesson.is_case_study
        ],
        "Manual": manual,
        "Reference": [f"reference/{name}" for name in modules],
    }
    write("index.md", front.page(lessons, files, sections))


def _copy_linked(text: str, page: Path, root: Path, source: Path) -> None:
    """Bring along the project's images and other files that a page links to."""
    for link in re.findall(r"\]\(([\w./-]+)\)", text):
        path = (page.parent / link).resolve()
        is_page = path.suffix in (".md", ".ipynb")
        if path.is_file() and path.is_relative_to(root.resolve()) and not is_page:
            copy = source / path.relative_to(root.resolve())
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, copy)
