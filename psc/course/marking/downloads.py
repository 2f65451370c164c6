"""Plug-ins for `nbgrader zip_collect`, which takes a platform's download to submitted/."""

import re
import shutil
from collections import defaultdict
from itertools import count
from pathlib import Path
from typing import Any

from nbgrader.plugins import ExtractorPlugin, FileNameCollectorPlugin
from nbgrader.utils import unzip

from psc.course.marking.copies import HandedOut, file_digest
from psc.course.marking.folders import download_folders, folder_of, is_litter, listing
from psc.course.marking.platforms import Upload
from psc.course.marking.roster import Roster


class UnpackDownload(ExtractorPlugin):
    """Unpacks each download into a numbered folder, the oldest first, and then the zips inside.

    A student's damaged zip stops nothing.
    """

    parent: Any  # nbgrader's ZipCollectApp

    def extract(self, archive_path: str, extracted_path: str) -> None:
        collector = self.parent.collector_plugin_inst
        if not isinstance(collector, CollectDownload) or collector.named_regexp:
            return super().extract(archive_path, extracted_path)
        root = Path(extracted_path)
        downloads = sorted(listing(Path(archive_path)), key=lambda path: path.stat().st_mtime)
        for number, download in enumerate(downloads, start=1):
            (folder := root / f"{number:04}-{_stamp(download)}").mkdir()
            copy = shutil.copytree if download.is_dir() else shutil.copyfile
            copy(download, folder / download.name)
        return self._unpack_all(root)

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
    """Gives each file to its student, and the best copy of a lesson that lesson's name.

    A student who has uploaded nothing new keeps their folder as it is.
    """

    parent: Any  # nbgrader's ZipCollectApp

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self._places: dict[str, dict[str, str]] = {}
        if not self.named_regexp:  # nbgrader would ask about one file at a time
            self.parent.process_extracted_files = self._collect_all

    def collect(self, submitted_file: str) -> dict[str, str] | None:
        if self.named_regexp:
            return super().collect(submitted_file)
        return self._places[submitted_file]

    def _collect_all(self) -> None:
        app, course = self.parent, self.parent.coursedir
        released = folder_of(course, "release", ".", course.assignment_id)
        if not any(released.glob("*.ipynb")):
            app.fail("No notebook is in %s. Run generate_assignment first.", released)
        try:
            roster, handed_out = Roster(app), HandedOut(course, course.assignment_id)
        except ValueError as error:
            app.fail("%s", error)
        archive, root = download_folders(app)
        if not (paths := [path for path in sorted(root.rglob("*")) if path.is_file()]):
            self.log.warning("No download is in %s.", archive)
            return
        by_student: dict[str, dict[Path, Upload]] = defaultdict(dict)
        for path, student in roster.students.items():
            by_student[student][path] = roster.uploads[path]
        for student, uploads in by_student.items():
            names, entry = _names(uploads, handed_out), roster.entries[student]
            files = {name: file_digest(path) for name, path in names.items()}
            if listing(roster.folder(student)) and files.items() <= entry.get("files", {}).items():
                continue
            entry["files"] = files
            for name, path in names.items():
                self._places[str(path)] = {"student_id": student, "file_id": name}
                if name not in handed_out.notebooks:
                    lesson = handed_out.lesson_of(path, uploads[path].file)
                    why = f"is an older or emptier copy of {lesson}" if lesson else "fits no lesson"
                    self.log.warning("%s: %s %s, and is kept beside the work.", student, name, why)
            if app.force:
                store = root.with_name("replaced") / student
                self._keep_what_is_replaced(roster.folder(student), set(files.values()), store)
        for path in paths:
            if path not in roster.students:
                self.log.warning("%s fits no student. Put it in submitted/ yourself.", path)
        app._transfer_files(app._collect_files(list(self._places)))
        roster.save()

    def _keep_what_is_replaced(self, folder: Path, digests: set[str], store: Path) -> None:
        """With --force, nbgrader empties the student's folder, with any file put there by hand."""
        if any(old.is_dir() or file_digest(old) not in digests for old in listing(folder)):
            copy = next(path for n in count(1) if not (path := store / str(n)).exists())
            shutil.copytree(folder, copy)
            self.log.warning("%s: what was in %s is kept in %s.", store.name, folder, copy)


def uncollected(app: Any) -> list[Path]:
    """The downloads that have been saved since the last collection."""
    archive, root = download_folders(app)
    folders = [path for path in listing(root) if re.fullmatch(r"\d{4}(-\w+)?", path.name)]
    if not folders:
        return []
    stamps = {folder.name.partition("-")[2] for folder in folders}
    # An earlier psc stamped no folder, so there a download is known by its name.
    names = [path.name for folder in folders if "-" not in folder.name for path in listing(folder)]
    return [
        path
        for path in listing(archive)
        if not any(name.startswith(path.name) for name in names) and _stamp(path) not in stamps
    ]


def _stamp(download: Path) -> str:
    return file_digest(download)[:8] if download.is_file() else "folder"


def _names(uploads: dict[Path, Upload], handed_out: HandedOut) -> dict[str, Path]:
    """Each of a student's files, by its name in their folder. A repeated one is taken once."""
    latest = {(upload.file, file_digest(path)): path for path, upload in uploads.items()}
    paths = [path for path in uploads if path in latest.values()]
    lessons = {path: handed_out.lesson_of(path, uploads[path].file) for path in paths}
    names = {}
    for lesson in filter(None, set(lessons.values())):
        copies = {path: uploads[path] for path in paths if lessons[path] == lesson}
        names[lesson] = _best_copy(copies, lesson, handed_out)
    for path in reversed(paths):
        if path not in names.values():
            used = {name.casefold() for name in [*names, *handed_out.notebooks, "timestamp.txt"]}
            file = uploads[path].file
            spare = (f"other{n}_{file}" if n else file for n in count())
            names[next(name for name in spare if name.casefold() not in used)] = path
    return names


def _best_copy(copies: dict[Path, Upload], lesson: str, handed_out: HandedOut) -> Path:
    """In the latest download with a worked copy, the one with most answers; or else the last."""
    if len(copies) == 1:
        return next(iter(copies))
    answers = {path: handed_out.answers_in(path, lesson) for path in copies}
    worked = [path for path in copies if answers[path]] or list(copies)
    latest = [path for path in worked if copies[path].download == copies[worked[-1]].download]
    return max(reversed(latest), key=answers.__getitem__)
