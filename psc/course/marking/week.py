"""A week's marking as one command, which runs nbgrader's own with the teacher's settings."""

import gc
import hashlib
import logging
import multiprocessing
import os
import signal
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextlib import chdir, contextmanager, suppress
from functools import cache
from pathlib import Path
from threading import Thread

from filelock import FileLock, Timeout
from joblib import cpu_count
from nbgrader.api import Assignment, Gradebook
from nbgrader.apps import ExportApp, ZipCollectApp
from nbgrader.converters import Autograde, BaseConverter, GenerateFeedback, NbGraderException
from nbgrader.coursedir import CourseDirectory
from nbgrader.utils import temp_attrs
from tqdm import tqdm

from psc.course.marking import earlier
from psc.course.marking.assessment import Assessment, assess, students_with_work, submission_of
from psc.course.marking.collecting import CollectDownloads
from psc.course.marking.copies import Homework
from psc.course.marking.downloads import Downloads, uncollected
from psc.course.marking.findings import Action, Finding, Kind
from psc.course.marking.folders import listing
from psc.course.marking.hand_back import hand_back, report
from psc.course.marking.platforms.base import Platform
from psc.course.marking.submission import prepare


def mark(
    folder: Path,
    name: str,
    download: Path | None,
    sheet: Platform | None,
    released: list[str],
    only_hand_back: bool = False,
) -> list[str]:
    """Do whatever is left to do. Returns the lines of a report."""
    download = download and download.resolve(strict=True)
    with _opened(folder, name) as homework:
        with homework.gradebook() as gradebook:
            _assignment(gradebook, name)
        if not only_hand_back:
            _collect(homework, download)
        if waiting := uncollected(homework):
            raise ValueError(waiting[0].text)
        _mark_side_by_side(homework, with_marking=not only_hand_back)
        with homework.gradebook() as gradebook:
            if not only_hand_back:
                _export(homework, gradebook)
            assignment = _assignment(gradebook, name)
            results = _assessments(homework, assignment)
            for result in results:
                if _pages_to_make(homework, assignment, result.student):
                    result.findings.append(Finding(Kind.NO_FEEDBACK, "Its feedback failed."))
            if sheet:
                return hand_back(homework, assignment, results, sheet, released, folder)
    held = {result.student for result in results if result.action >= Action.ASK}
    ready = (
        f"{len(results) - len(held)} of {len(results)} marks are ready. To send them, add --sheet."
    )
    return [f"wrote {folder / 'grades.csv'}, and the feedback", ready, *report(results, held)]


@contextmanager
def _opened(folder: Path, name: str) -> Iterator[Homework]:
    if not (folder / "nbgrader_config.py").is_file():
        raise ValueError(f"{folder} is not a course folder: it has no nbgrader_config.py.")
    try:
        with chdir(folder), FileLock(".marking.lock", timeout=0):
            yield _homework(name)
    except Timeout:
        raise ValueError(f"{folder} is being marked by another command.") from None


def _homework(name: str) -> Homework:
    """With the teacher's settings, for the course folder that we are in."""
    app = ZipCollectApp(raise_config_file_errors=True)
    app.init_syspath()
    try:
        app.load_config_file()
    except Exception as error:
        raise ValueError(f"nbgrader_config.py has an error: {error!r}") from error
    if not app.config.PlaceSteps.get("settings_were_read"):
        raise ValueError("nbgrader_config.py does not call psc's configure(c).")
    app.log_level = "ERROR"  # the report says the rest
    app.coursedir = CourseDirectory(parent=app, root=str(Path.cwd()), assignment_id=name)
    return Homework(app.coursedir, name)


def _assignment(gradebook: Gradebook, name: str) -> Assignment:
    if name not in (known := [assignment.name for assignment in gradebook.assignments]):
        raise ValueError(
            f"The gradebook has no assignment {name!r}. It has: {', '.join(known) or 'none'}. "
            f"To add it, run in the course folder: nbgrader generate_assignment {name}"
        )
    return gradebook.find_assignment(name)


def _assessments(homework: Homework, assignment: Assignment) -> list[Assessment]:
    if not (students := students_with_work(homework, assignment)):
        raise ValueError(f"No work for {homework.name} is here. Give `mark` a --download.")
    return [assess(homework, assignment, student) for student in students]


def _collect(homework: Homework, download: Path | None) -> None:
    """Another collector would be free to delete files, so only psc's is run unasked."""
    app, downloads = homework.course.parent, Downloads(homework)
    app.init_plugins()
    plugin = app.collector_plugin_inst
    if (
        isinstance(plugin, CollectDownloads)
        and not plugin.named_regexp
        and not downloads.are_unpacked_by_another
    ):
        with downloads.adding(download), temp_attrs(app, force=True, log_level="WARN"):
            if downloads.waiting():
                app.process_extracted_files()
    elif download:
        raise ValueError("This folder collects in its own way. Use `nbgrader zip_collect`.")


def _export(homework: Homework, gradebook: Gradebook) -> None:
    app = ExportApp(config=homework.course.config, coursedir=homework.course, log_level="WARN")
    app.log.getChild("findings").setLevel(logging.ERROR)
    app.plugin_class(parent=app).export(gradebook)
    app.log.getChild("findings").setLevel(logging.NOTSET)


def _mark_side_by_side(homework: Homework, with_marking: bool) -> None:
    """A student's work is safe to cut short at any point, so the workers are simply ended."""
    with homework.gradebook() as gradebook:
        assignment = _assignment(gradebook, homework.name)
        left = {}
        for result in _assessments(homework, assignment):
            to_mark = with_marking and result.needs_marking
            if to_mark or _pages_to_make(homework, assignment, result.student):
                left[result.student] = to_mark
    if any(left.values()):
        prepare(homework, homework.course.config)
    if not left:
        return
    start = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    with ProcessPoolExecutor(min(cpu_count(), len(left), 61), start, _start_worker) as pool:
        try:
            jobs = [pool.submit(_bring_up_to_date, homework.name, *job) for job in left.items()]
            for job in tqdm(as_completed(jobs), "Marking", len(jobs), unit="student"):
                job.result()
        except BrokenProcessPool:
            raise OSError("A process that was marking has been ended. Run this again.") from None
        except BaseException:
            for worker in multiprocessing.active_children():
                worker.terminate()
            raise


def _start_worker() -> None:
    def end_with_the_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    gc.freeze()  # or each search for garbage would copy the parent's memory
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    Thread(target=end_with_the_parent, daemon=True).start()


def _bring_up_to_date(name: str, student: str, with_marking: bool) -> None:
    homework = Homework(_converter(GenerateFeedback, name).coursedir, name)
    with suppress(NbGraderException):  # nbgrader has logged it, and the report names the student
        if with_marking:
            _convert(Autograde, name, homework.folder("submitted", student))
        with homework.gradebook() as gradebook:
            stamp = _pages_to_make(homework, gradebook.find_assignment(name), student)
        if stamp:
            (record := homework.record("feedback", student, "made_from")).unlink(missing_ok=True)
            _convert(GenerateFeedback, name, homework.folder("autograded", student))
            record.write_text(stamp, "ascii")


@cache
def _converter(kind: type, name: str) -> BaseConverter:
    """A worker's own, started on no student."""
    course = _homework(name).course
    converter = kind(coursedir=course, parent=course.parent, force=True)
    converter.init_notebooks = lambda: None
    converter.start()
    return converter


def _convert(kind: type, name: str, folder: Path) -> None:
    converter = _converter(kind, name)
    converter.assignments = {str(folder): [str(p) for p in listing(folder) if p.suffix == ".ipynb"]}
    converter.convert_notebooks()


def _pages_to_make(homework: Homework, assignment: Assignment, student: str) -> str | None:
    """A stamp of all that the student's feedback should show, unless it already does."""
    marked = [p for p in listing(homework.folder("autograded", student)) if p.suffix == ".ipynb"]
    submission = submission_of(assignment, student)
    if not submission or not marked or not all(map(earlier.marked_copy, marked)):
        return None
    stamp = hashlib.sha256(b"".join(path.read_bytes() for path in marked))
    for entry in submission.notebooks:
        marks = [ascii(each.to_dict()) for each in [*entry.grades, *entry.comments]]
        stamp.update(ascii([entry.late_submission_penalty, sorted(marks)]).encode())
    record = homework.record("feedback", student, "made_from")
    pages = [homework.folder("feedback", student) / f"{path.stem}.html" for path in marked]
    is_made = all(map(Path.exists, [record, *pages])) and record.read_text() == stamp.hexdigest()
    return None if is_made else stamp.hexdigest()
