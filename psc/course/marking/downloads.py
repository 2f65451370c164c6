"""Plug-ins for `nbgrader zip_collect`, which takes a platform's download to submitted/."""

import filecmp
import re
import shutil
from collections import defaultdict
from functools import cached_property
from itertools import count
from pathlib import Path
from typing import Any

from nbgrader.plugins import ExtractorPlugin, FileNameCollectorPlugin
from nbgrader.utils import unzip

from psc.course import publishing
from psc.course.marking.cells import exercises_checked
from psc.course.marking.folders import folder_of, is_litter, listing
from psc.course.marking.platforms import Upload, uploads


class UnpackDownload(ExtractorPlugin):
    """Unpacks each download into a numbered folder, the oldest first, and then the zips inside.

    A student's damaged zip stops nothing, and a file that two downloads share is taken once.
    """

    parent: Any  # nbgrader's ZipCollectApp

    def extract(self, archive_path: str, extracted_path: str) -> None:
        collector = self.parent.collector_plugin_inst
        if not isinstance(collector, CollectDownload) or collector.named_regexp:
            return super().extract(archive_path, extracted_path)
        root = Path(extracted_path)
        downloads = sorted(listing(Path(archive_path)), key=lambda path: path.stat().st_mtime)
        for number, download in enumerate(downloads, start=1):
            (folder := root / f"{number:04}").mkdir()
            copy = shutil.copytree if download.is_dir() else shutil.copyfile
            copy(download, folder / download.name)
        self._unpack_all(root)
        latest: dict[tuple[str, str], Path] = {}
        for path, upload in _uploads(root).items():
            earlier = latest.get((upload.student, upload.file))
            if earlier and filecmp.cmp(earlier, path, shallow=False):
                earlier.unlink()
            latest[upload.student, upload.file] = path
        return None

    def _unpack_all(self, folder: Path) -> None:
        for path in sorted(folder.iterdir()):
            if is_litter(path.name) and "_assignsubmission_" not in path.name:
                shutil.rmtree(path) if path.is_dir() else path.unlink()
            elif path.is_dir():
                self._unpack_all(path)
            elif path.suffix in self.zip_ext:
                (inside := path.with_name(f"{path.name} unpacked")).mkdir(exist_ok=True)
                try:
                    unzip(str(path), str(inside), zip_ext=self.zip_ext)
                except Exception as error:  # damaged, locked with a password, or of another kind
                    self.log.warning("%s cannot be unpacked: %s", path, error)
                else:
                    path.unlink()
                self._unpack_all(inside)


class CollectDownload(FileNameCollectorPlugin):
    """Gives each file to its student, and the latest notebook for a lesson that lesson's name."""

    parent: Any  # nbgrader's ZipCollectApp

    def collect(self, submitted_file: str) -> dict[str, str] | None:
        if self.named_regexp:
            return super().collect(submitted_file)
        if (place := self._places.get(Path(submitted_file))) is None:
            self.log.warning("%s fits no student. Put it in submitted/ yourself.", submitted_file)
            return None
        return {"student_id": place[0], "file_id": place[1]}

    @cached_property
    def _places(self) -> dict[Path, tuple[str, str]]:
        """Each file's student, and its name in their folder."""
        app, course = self.parent, self.parent.coursedir
        released = folder_of(course, "release", ".", course.assignment_id)
        lessons = {path.name: _exercises(path) for path in sorted(released.glob("*.ipynb"))}
        if not lessons:
            app.fail("No notebook is in %s. Run generate_assignment first.", released)
        root = Path(app._format_collect_path(app.extracted_directory))
        taken: dict[str, dict[str, Path]] = defaultdict(dict)
        for path, upload in reversed(_uploads(root).items()):
            names, lesson = taken[upload.student], _lesson(path, upload.file, lessons)
            if lesson and lesson not in names:
                names[lesson] = path
                continue
            why = f"is an earlier {lesson}" if lesson else "fits no lesson"
            self.log.warning("%s: %s %s, and will not be marked.", upload.student, upload.file, why)
            used = {name.casefold() for name in [*names, *lessons, "timestamp.txt"]}
            spare = (f"other{n}_{upload.file}" if n else upload.file for n in count())
            names[next(name for name in spare if name.casefold() not in used)] = path
        for student, names in taken.items() if app.force else []:
            self._keep_what_is_replaced(student, list(names.values()), root.with_name("replaced"))
        return {path: (student, name) for student in taken for name, path in taken[student].items()}

    def _keep_what_is_replaced(self, student: str, new: list[Path], store: Path) -> None:
        """With --force, nbgrader empties the student's folder, with any file put there by hand."""
        course = self.parent.coursedir
        folder = folder_of(course, "submitted", student, course.assignment_id)
        if any(
            not any(filecmp.cmp(old, path, shallow=False) for path in new)
            for old in listing(folder)
        ):
            copy = next(path for n in count(1) if not (path := store / student / str(n)).exists())
            shutil.copytree(folder, copy)
            self.log.warning("%s: what was in %s is kept in %s.", student, folder, copy)


def _uploads(root: Path) -> dict[Path, Upload]:
    """The files under `root` that fit a student, the earliest first."""
    found = uploads([path.relative_to(root) for path in sorted(root.rglob("*")) if path.is_file()])

    def age(path: Path) -> tuple[Any, ...]:
        copy = re.search(r"(?:-(\d+)|\((\d+)\))\.ipynb$", path.name)  # work-1, or work (1)
        return found[path].number, path.parts[0], int(copy[1] or copy[2]) if copy else 0

    return {root / path: found[path] for path in sorted(found, key=age)}


def _lesson(path: Path, name: str, lessons: dict[str, set[str]]) -> str | None:
    """The lesson whose checks a notebook holds, or else the one whose name is within its own."""
    if path.suffix != ".ipynb":
        return None
    checked = _exercises(path)
    by_checks = [lesson for lesson, numbers in lessons.items() if numbers & checked]
    by_name = [lesson for lesson in lessons if Path(lesson).stem.casefold() in name.casefold()]
    return by_checks[0] if len(by_checks) == 1 else max(by_name, key=len, default=None)


def _exercises(path: Path) -> set[str]:
    try:
        return {
            number for cell in publishing.read(path).cells for number in exercises_checked(cell)
        }
    except (ValueError, AttributeError, TypeError):
        return set()
