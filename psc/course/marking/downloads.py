"""An assignment's downloads: their order, their unpacking, and which have been collected.

downloaded/NAME/downloads.json holds each one's name, order and state, by a stamp of its content.
"""

import errno
import hashlib
import re
import shutil
import zipfile
from pathlib import Path
from typing import Any

from nbgrader.apps import ZipCollectApp
from nbgrader.utils import unzip

from psc.course.marking import earlier, platforms
from psc.course.marking.copies import file_digest, files_in
from psc.course.marking.folders import (
    is_litter,
    listing,
    read_record,
    replacing_folder,
    write_record,
)
from psc.course.marking.platforms import moodle

_ENTRY = {"name": str, "order": int, "collected": bool}
_OUR_DISK = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO)  # no fault of any zip's


class Downloads:
    def __init__(self, course: Any, assignment: str) -> None:
        self._course, self._assignment = course, assignment
        self.archive = self.place(self._setting("archive_directory"))
        self.extracted = self.place(self._setting("extracted_directory"))
        self._stamps = {path: _stamp(path) for path in listing(self.archive)}
        ours = [p for p in listing(self.extracted) if re.fullmatch(r"\d{4}(-\w+)?", p.name)]
        self.are_unpacked_by_another = bool(listing(self.extracted)) and not ours
        self._path = self.place("downloads.json")
        self._record = read_record(self._path) or earlier.record_of_downloads(ours, self._stamps)
        if any({key: type(each[key]) for key in each} != _ENTRY for each in self._record.values()):
            form = '{"name": "week.zip", "order": 1, "collected": true}'
            raise ValueError(f"In {self._path}, each entry should have the form {form}.")
        self._are_used = bool(ours or self._record) and not self.are_unpacked_by_another

    def place(self, step: str) -> Path:
        """Where nbgrader's zip_collect would keep a file or folder of this name."""
        form = self._setting("collect_directory_structure")
        names = {"downloaded": self._setting("downloaded_directory"), "collect_step": step}
        return Path(self._course.root, form.format(assignment_id=self._assignment, **names))

    def _setting(self, name: str) -> str:
        """From the running command, since the course's own settings lack its command line."""
        default = ZipCollectApp.class_traits()[name].default()
        return self._course.parent.config.ZipCollectApp.get(name, default)

    def doubt(self) -> str | None:
        """Why no mark is sure: a download is new, or a collection did not come to its end."""
        new = [path.name for path, stamp in self._stamps.items() if stamp not in self._record]
        begun = [each["name"] for each in self._record.values() if not each["collected"]]
        if not self._are_used or not (names := new + begun):
            return None
        return (
            f"{names[0]} has not been collected, and may hold newer work. First run: "
            f"nbgrader zip_collect {self._assignment} --force"
        )

    def is_collected(self, folder: str) -> bool:
        """Whether the download in this folder of extracted/ is."""
        return bool(self._record.get(folder.partition("-")[2], {}).get("collected"))

    def record_as_collected(self) -> None:
        """One that was taken away before it could be collected is forgotten."""
        for stamp in self._stamps.values():
            self._record.get(stamp, {})["collected"] = True
        write_record(self._path, {s: each for s, each in self._record.items() if each["collected"]})

    def unpack(self, zip_ext: list[str], log: Any) -> None:
        """Each download into a numbered folder of extracted/, and then the zips inside it."""
        if not self._stamps:
            return
        self._give_each_its_order(log)
        with replacing_folder(self.extracted) as root:
            for download, stamp in self._stamps.items():
                (folder := root / f"{self._record[stamp]['order']:04}-{stamp}").mkdir(exist_ok=True)
                copy = shutil.copytree if download.is_dir() else shutil.copyfile
                copy(download, folder / download.name)
            _unpack_all(root, root, zip_ext, log)

    def _give_each_its_order(self, log: Any) -> None:
        """The files' times are read only here, to order downloads that are first seen together."""
        new = [path for path, stamp in self._stamps.items() if stamp not in self._record]
        for path in sorted(new, key=lambda path: path.stat().st_mtime):
            order = max((each["order"] for each in self._record.values()), default=0) + 1
            entry = {"name": path.name, "order": order, "collected": False}
            self._record.setdefault(self._stamps[path], entry)
        write_record(self._path, self._record)
        entries = (self._record[stamp] for stamp in self._stamps.values())
        waiting = {each["order"]: each["name"] for each in entries if not each["collected"]}
        if len(waiting) > 1:
            names = ", ".join(waiting[order] for order in sorted(waiting))
            log.warning("Taken in this order, oldest first: %s. See %s.", names, self._path)


def _stamp(download: Path) -> str:
    """It stays the same when a download is copied or renamed."""
    if download.is_file():
        return file_digest(download)[:16]
    files = [(f.relative_to(download).as_posix(), file_digest(f)) for f in files_in(download)]
    return hashlib.sha256(ascii(sorted(files)).encode()).hexdigest()[:16]


def _unpack_all(folder: Path, root: Path, zip_ext: list[str], log: Any) -> None:
    for path in sorted(folder.iterdir()):
        name = path.relative_to(root)
        if is_litter(path.name) and not re.match(moodle.FOLDER, path.name):  # ". Sari_1_assign..."
            shutil.rmtree(path) if path.is_dir() else path.unlink()
        elif path.is_dir():
            _unpack_all(path, root, zip_ext, log)
        elif path.suffix in zip_ext or (not platforms.read(name) and _starts_as_a_zip(path)):
            is_a_students = len(name.parts) > 2 and platforms.read(name)
            (inside := path.with_name(f"{path.name} unpacked")).mkdir(exist_ok=True)
            try:
                _unzip(path, inside)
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


def _unzip(path: Path, folder: Path) -> None:
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            if min((file.header_offset for file in archive.infolist()), default=0):
                raise EOFError  # what was found is a student's zip, near the end of half a download
    unzip(str(path), str(folder), zip_ext=[path.suffix])
    path.unlink()
