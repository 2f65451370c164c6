"""The zip of the course, for a reader who has only the website."""

from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from book.contents import Lesson

ADDRESS = "downloads/psc-course.zip"

# Named, so that nothing else in the folder is published: students' work, say, or one's own data.
_FILES = [
    *("README.md", "CHANGELOG.md", "LICENSE", "CITATION.cff", "Makefile", "pyproject.toml"),
    *("constraints.txt", "environment.yml", "conftest.py", "biome.json", ".gitignore"),
    "notebooks/.ruff.toml",
]
_FOLDERS = ["psc", "docs", "binder", "book", "tests", "benchmarks", ".ci"]


def write(root: Path, lessons: list[Lesson], files: Path) -> None:
    """The zip goes in `files`, the root of the site. It unpacks to one folder."""
    (target := files / ADDRESS).parent.mkdir(parents=True, exist_ok=True)
    with ZipFile(target, "w", ZIP_DEFLATED, strict_timestamps=False) as archive:
        for path in contents(root, lessons):
            archive.write(path, target.stem / path.relative_to(root))


def contents(root: Path, lessons: list[Lesson]) -> list[Path]:
    paths = [root / name for name in _FILES] + [lesson.path for lesson in lessons]
    for folder in (root / name for name in _FOLDERS):
        paths += [path for path in folder.rglob("*") if _is_source(path.relative_to(folder))]
    return sorted(path for path in paths if path.is_file())


def links(page: str, repository: str | None) -> list[str]:
    """The ways to get the course, as HTML for the page of this name."""
    address = "../" * page.count("/") + ADDRESS
    found = [f'<a class="first" href="{address}" download>Download the course (zip)</a>']
    if repository:
        found.append(f'<a href="https://github.com/{repository}">The repository</a>')
    return found


def _is_source(path: Path) -> bool:
    return not any(part.startswith(".") or part == "__pycache__" for part in path.parts)
