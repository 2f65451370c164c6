"""The plug-ins that fill submitted/: from a platform's downloads, and from a hub's exchange."""

import shutil
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from nbgrader.apps import ZipCollectApp
from nbgrader.exchange.default import ExchangeCollect
from nbgrader.plugins import ExtractorPlugin, FileNameCollectorPlugin

from psc.course.marking import folders
from psc.course.marking.copies import Homework
from psc.course.marking.downloads import Downloads
from psc.course.marking.folders import file_digest, is_own, is_readable, listing, replacing_folder
from psc.course.marking.platforms.base import Upload
from psc.course.marking.roster import Roster


class CollectOwnFiles(ExchangeCollect):
    def do_copy(self, src: str, dest: str, log: None = None) -> None:
        """nbgrader would follow a student's links with the teacher's rights."""
        with TemporaryDirectory() as own:
            if not Path(src).is_symlink():
                folders.copy_own(Path(src), Path(own))
            super().do_copy(own, dest)


class CollectDownloads(FileNameCollectorPlugin):
    """Gives each file to its student, and the best copy of a lesson that lesson's name.

    Each folder is replaced whole, and the records are written last. So if the command is stopped,
    the downloads still count as new, and running it again does what was left.
    """

    parent: ZipCollectApp

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        if not self.named_regexp:  # or else the teacher has asked for nbgrader's own way
            app, self._extract_as_usual = self.parent, self.parent.extract_archive_files
            app.extract_archive_files, app.process_extracted_files = lambda: None, self._run

    def _run(self) -> None:
        app = self.parent
        try:
            homework = Homework(app.coursedir, app.coursedir.assignment_id)
            if not any((released := homework.folder("release")).glob("*.ipynb")):
                raise ValueError(f"No notebook is in {released}. Run generate_assignment first.")
            downloads = Downloads(homework)
            if type(app.extractor_plugin_inst) is not ExtractorPlugin:
                self._extract_as_usual()
            elif downloads.are_unpacked_by_another and listing(downloads.archive) and not app.force:
                raise ValueError(f"{downloads.extracted} is not empty. To replace it, add --force.")
            else:
                downloads.unpack(app.extractor_plugin_inst.zip_ext, self.log)
            self._collect(downloads)
        except (OSError, ValueError) as error:
            app.fail("%s", error)

    def _collect(self, downloads: Downloads) -> None:
        roster, homework = Roster(downloads), downloads.homework
        if not (paths := sorted(filter(Path.is_file, downloads.extracted.rglob("*")))):
            self.log.warning("No download is in %s.", downloads.archive)
        for student, uploads in roster.by_student.items():
            names, entry = _names(uploads, homework), roster.entries[student]
            files = {name: file_digest(path) for name, path in names.items()}
            if "files" in entry and listing(roster.folder(student)):
                is_old = all(downloads.is_collected(each.download) for each in uploads.values())
                if is_old or files.items() <= entry["files"].items():
                    continue  # nothing new has come, so the folder stays as the teacher has it
            entry["files"] = files
            for name in sorted(names.keys() - homework.notebooks.keys()):
                lesson = homework.lesson_of(names[name], uploads[names[name]].file)
                why = f"is an older or emptier copy of {lesson}" if lesson else "fits no lesson"
                if self.parent.strict and name.endswith(".ipynb"):
                    self.log.warning("%s: %s %s, and is left out.", student, names.pop(name), why)
                else:
                    self.log.warning("%s: %s %s, and is kept beside the work.", student, name, why)
            self._fill(roster.folder(student), names, downloads.place("replaced") / student)
        for path in paths:
            if path not in roster.uploads:
                self.log.warning("%s fits no student. Put it in submitted/ yourself.", path)
        if paths:
            roster.save()
        downloads.record_as_collected()

    def _fill(self, folder: Path, names: dict[str, Path], store: Path) -> None:
        """If the folder holds anything that would be lost, it is first copied into `store`."""
        files = {name: file_digest(path) for name, path in names.items()}
        held = {old.name: is_own(old, folder) and file_digest(old) for old in listing(folder)}
        if held == files:
            return
        if held and not self.parent.force:
            raise ValueError(f"{folder} holds other work. To replace it, add --force.")
        if not set(held.values()) <= set(files.values()):
            copy = next(path for n in count(1) if not (path := store / str(n)).exists())
            with replacing_folder(copy) as new:
                shutil.copytree(folder, new, symlinks=True, dirs_exist_ok=True)
            self.log.warning("%s: what was in %s is kept in %s.", store.name, folder, copy)
        with replacing_folder(folder) as new:
            for name, path in names.items():
                shutil.copyfile(path, new / name)


def _names(uploads: dict[Path, Upload], homework: Homework) -> dict[str, Path]:
    """Each of a student's files, by its name in their folder. A repeated one is taken once."""
    latest = {(upload.file, file_digest(path)): path for path, upload in uploads.items()}
    paths = [path for path in uploads if path in latest.values()]
    lessons = {path: homework.lesson_of(path, uploads[path].file) for path in paths}
    names = {}
    for lesson in filter(None, set(lessons.values())):
        copies = {path: uploads[path] for path in paths if lessons[path] == lesson}
        names[lesson] = _best_copy(copies, lesson, homework)
    for path in reversed(paths):
        if path not in names.values():
            used = {name.casefold() for name in [*names, *homework.notebooks, "timestamp.txt"]}
            file = uploads[path].file
            spare = (f"other{n}_{file}" if n else file for n in count())
            names[next(name for name in spare if name.casefold() not in used)] = path
    return names


def _best_copy(copies: dict[Path, Upload], lesson: str, homework: Homework) -> Path:
    """The one with most answers, in the latest download that has any or that may have had."""
    if len(copies) == 1:
        return next(iter(copies))
    answers = {path: homework.answers_in(path, lesson) for path in copies}
    last = copies[[*copies][-1]].download
    damaged = [path for path in copies if copies[path].download == last and not is_readable(path)]
    worked = [path for path in copies if answers[path] or path in damaged] or list(copies)
    latest = [path for path in worked if copies[path].download == copies[worked[-1]].download]
    return max(reversed(latest), key=answers.__getitem__)
