"""An assignment's downloads: their order, their unpacking, and which have been collected.

downloaded/NAME/downloads.json holds each one's name, order, state and time, by a stamp.
"""

import errno
import hashlib
import re
import shutil
import time
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from logging import Logger
from pathlib import Path

from nbgrader.apps import ZipCollectApp
from nbgrader.utils import unzip

from psc.course.marking import earlier, folders, platforms
from psc.course.marking.copies import Homework
from psc.course.marking.findings import Finding, Kind
from psc.course.marking.folders import file_digest, files_in, listing, read_record, write_record
from psc.course.marking.platforms import moodle
from psc.course.publishing import replacing

_ENTRY = {"name": str, "order": int, "collected": bool}
_OUR_DISK = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO)  # no fault of any zip's


class Downloads:
    def __init__(self, homework: Homework) -> None:
        self.homework = homework
        self.archive = self.place(self._setting("archive_directory"))
        self.extracted = self.place(self._setting("extracted_directory"))
        self._stamps = {path: _stamp(path) for path in listing(self.archive)}
        ours = [p for p in listing(self.extracted) if re.fullmatch(r"\d{4}(-\w+)?", p.name)]
        self.are_unpacked_by_another = bool(listing(self.extracted)) and not ours
        self._path = self.place("downloads.json")
        self._record = read_record(self._path) or earlier.record_of_downloads(ours, self._stamps)
        if any({key: type(e.get(key)) for key in _ENTRY} != _ENTRY for e in self._record.values()):
            form = '{"name": "week.zip", "order": 1, "collected": true}'
            raise ValueError(f"In {self._path}, each entry should have the form {form}.")
        self.are_used = bool(ours or self._record) and not self.are_unpacked_by_another

    def place(self, step: str) -> Path:
        """Where nbgrader's zip_collect would keep a file or folder of this name."""
        form = self._setting("collect_directory_structure")
        names = {"downloaded": self._setting("downloaded_directory"), "collect_step": step}
        return Path(
            self.homework.course.root, form.format(assignment_id=self.homework.name, **names)
        )

    def _setting(self, name: str) -> str:
        """From the running command, since the course's own settings lack its command line."""
        default = ZipCollectApp.class_traits()[name].default()
        return self.homework.course.parent.config.ZipCollectApp.get(name, default)

    @contextmanager
    def adding(self, download: Path | None) -> Iterator[None]:
        """Puts a copy in the archive, if it is new, and takes it out if collecting it fails."""
        copy = None
        if download and download.is_file() and download.suffix not in (".zip", ".gz"):
            raise ValueError(f"{download} is not a zip of submissions, or a folder of them.")
        if download and (stamp := _stamp(download)) not in self._stamps.values():
            copy = self.archive / f"{download.stem.lstrip('.')}-{stamp[:8]}{download.suffix}"
            with (folders.replacing_folder if download.is_dir() else replacing)(copy) as new:
                (folders.copy_own if download.is_dir() else shutil.copyfile)(download, new)
                shutil.copystat(download, new)
            self._stamps[copy] = stamp
        try:
            yield
        except SystemExit:
            if copy:
                shutil.rmtree(copy) if copy.is_dir() else copy.unlink()
            raise

    def waiting(self) -> list[str]:
        """The downloads that are new, and those whose collection did not come to its end."""
        new = [path.name for path, stamp in self._stamps.items() if stamp not in self._record]
        return new + [each["name"] for each in self._record.values() if not each["collected"]]

    def time_of(self, folder: str) -> float | None:
        """When the download in this folder of extracted/ was made, at the latest."""
        stamp = folder.partition("-")[2]
        times = [_time(path) for path in self._stamps if self._stamps[path] == stamp]
        return self._record.get(stamp, {}).get("time") or min(times, default=None)

    def is_collected(self, folder: str) -> bool:
        """Whether the download in this folder of extracted/ is."""
        return bool(self._record.get(folder.partition("-")[2], {}).get("collected"))

    def record_as_collected(self) -> None:
        """One that was taken away before it could be collected is forgotten."""
        for stamp in self._stamps.values():
            self._record.get(stamp, {})["collected"] = True
        write_record(self._path, {s: each for s, each in self._record.items() if each["collected"]})

    def unpack(self, zip_ext: list[str], log: Logger) -> None:
        """Each download into a numbered folder of extracted/, and then the zips inside it."""
        if not self._stamps:
            return
        self._give_each_its_order(log)
        with folders.replacing_folder(self.extracted) as root:
            for download, stamp in self._stamps.items():
                (folder := root / f"{self._record[stamp]['order']:04}-{stamp}").mkdir(exist_ok=True)
                copy = folders.copy_own if download.is_dir() else shutil.copyfile
                copy(download, folder / download.name)
                _unpack_all(folder, root, zip_ext, log)
                notebooks = [] if self.is_collected(folder.name) else [*folder.rglob("*.ipynb")]
                if self.homework.are_another_weeks(notebooks):
                    raise ValueError(f"{download.name} holds another assignment's lessons.")

    def _give_each_its_order(self, log: Logger) -> None:
        """The files' times are read now, since copying the folder may change them."""
        new = [path for path, stamp in self._stamps.items() if stamp not in self._record]
        for path in sorted(new, key=lambda path: path.stat().st_mtime):
            order = max((each["order"] for each in self._record.values()), default=0) + 1
            entry = {"name": path.name, "order": order, "collected": False, "time": _time(path)}
            self._record.setdefault(self._stamps[path], entry)
        write_record(self._path, self._record)
        entries = (self._record[stamp] for stamp in self._stamps.values())
        waiting = {each["order"]: each["name"] for each in entries if not each["collected"]}
        if len(waiting) > 1:
            names = ", ".join(waiting[order] for order in sorted(waiting))
            log.warning("Taken in this order, oldest first: %s. See %s.", names, self._path)


def uncollected(homework: Homework) -> list[Finding]:
    """Why no mark is sure, if that is so."""
    try:
        names = downloads.waiting() if (downloads := Downloads(homework)).are_used else []
    except ValueError as error:
        return [Finding(Kind.UNCOLLECTED, str(error))]
    text = "has not been collected, and may hold newer work. Run `python -m psc.course mark`."
    return [Finding(Kind.UNCOLLECTED, f"{name} {text}") for name in names[:1]]


def _time(download: Path) -> float:
    return min(download.stat().st_mtime, time.time())


def _stamp(download: Path) -> str:
    """It stays the same when a download is copied or renamed."""
    if download.is_file():
        return file_digest(download)[:16]
    files = [(f.relative_to(download).as_posix(), file_digest(f)) for f in files_in(download)]
    return hashlib.sha256(ascii(sorted(files)).encode()).hexdigest()[:16]


def _unpack_all(folder: Path, root: Path, zip_ext: list[str], log: Logger) -> None:
    for path in sorted(folder.iterdir()):
        name = path.relative_to(root)
        is_moodles = re.match(moodle.FOLDER, path.name)  # even ". Sari_1_assignsubmission_file"
        if folders.is_litter(path.name) and not is_moodles:
            shutil.rmtree(path) if path.is_dir() else path.unlink()
        elif path.is_dir():
            _unpack_all(path, root, zip_ext, log)
        elif path.suffix in zip_ext or (not platforms.read(name) and _starts_as_a_zip(path)):
            is_a_students = len(name.parts) > 2 and platforms.read(name)
            (inside := path.with_name(f"{path.name} unpacked")).mkdir(exist_ok=True)
            try:
                _unzip(path, inside, None if is_a_students else "utf-8")
            except Exception as error:  # damaged, locked with a password, or of another kind
                if getattr(error, "errno", None) in _OUR_DISK:
                    raise
                cause = f"{Path(*name.parts[1:])} cannot be unpacked ({type(error).__name__})."
                if not is_a_students:
                    raise ValueError(f"{cause} Download it again in its place.") from error
                log.warning("%s", cause)
            _unpack_all(inside, root, zip_ext, log)


def _starts_as_a_zip(path: Path) -> bool:
    """As a browser's unfinished download does, under a name of its own."""
    with path.open("rb") as file:
        return file.read(4) == b"PK\x03\x04"


def _unzip(path: Path, folder: Path, encoding: str | None) -> None:
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path, metadata_encoding=encoding) as archive:
            if min((file.header_offset for file in archive.infolist()), default=0):
                raise EOFError  # what was found is a student's zip, near the end of half a download
            archive.extractall(folder)
    else:
        unzip(str(path), str(folder), zip_ext=[path.suffix])
    path.unlink()
