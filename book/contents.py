"""What goes in the book, and in what order. Everything is found on disk."""

import re
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from book import BuildError
from psc.course import publishing

# These are listed above the lessons, and not with the manual.
GUIDES = ["running", "when_to_use", "glossary", "reading"]


@dataclass(frozen=True)
class Lesson:
    """A numbered lesson or a case study."""

    path: Path
    name: str  # from the project's root, without the suffix: notebooks/01_tour
    label: str  # "01", or "Case study A"
    title: str
    notebook: Any

    @property
    def is_case_study(self) -> bool:
        return not self.label.isdigit()

    @property
    def widget_cells(self) -> list[int]:
        cells = self.notebook.cells
        return [i for i, cell in enumerate(cells) if any(map(is_widget, cell.get("outputs", [])))]


def is_widget(output: Any) -> bool:
    """Whether a stored output is the still of an `explore`."""
    return output.get("data", {}).get("text/plain", "").startswith("<Figure with controls")


def lessons(root: Path) -> list[Lesson]:
    """The lessons by number, and then the case studies by letter."""
    found = []
    for path in publishing.find(root / "notebooks"):
        notebook = publishing.read(path)
        first = notebook.cells[0].source if notebook.cells else ""
        heading = re.match(r"# (\d+|Case study [A-Z]) · (.+)", first)
        if not heading:
            raise BuildError(f"{path} must open with '# 01 · Title' or '# Case study A · Title'.")
        name = path.relative_to(root).with_suffix("").as_posix()
        found.append(Lesson(path, name, heading[1], heading[2].strip(), notebook))
    return sorted(found, key=lambda lesson: (lesson.is_case_study, lesson.label))


def select(lessons: list[Lesson], starts: list[str] | None) -> list[Lesson]:
    """The lessons whose file names start in one of these ways, or else all of them."""
    for start in starts or []:
        if not any(lesson.path.name.startswith(start) for lesson in lessons):
            raise BuildError(f"No notebook's file name starts with {start!r}.")
    return [lesson for lesson in lessons if lesson.path.name.startswith(tuple(starts or [""]))]


def manual(root: Path) -> tuple[list[str], list[str]]:
    """The guides, and the manual's other pages in the order in which the README links to them."""
    pages = [*root.glob("docs/*.md"), *root.glob("CHANGELOG.md")]
    names = sorted(path.relative_to(root).with_suffix("").as_posix() for path in pages)
    guides = [f"docs/{name}" for name in GUIDES if f"docs/{name}" in names]
    readme = (root / "README.md").read_text(encoding="utf-8")

    def place(name: str) -> int:
        last = readme.rfind(f"({name}.md)")
        return last if last >= 0 else len(readme)

    return guides, sorted((name for name in names if name not in guides), key=place)


def repository(root: Path) -> str | None:
    """OWNER/REPOSITORY on GitHub, if pyproject.toml gives the address."""
    project = tomllib.loads((root / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    address = project.get("urls", {}).get("Repository")
    if address is None:
        return None
    if found := re.fullmatch(r"https://github\.com/([\w.-]+/[\w.-]+?)(?:\.git)?/?", address):
        return found[1]
    raise BuildError(
        f"Repository in pyproject.toml is {address!r}, but the Binder buttons need the form "
        "https://github.com/OWNER/REPOSITORY."
    )
