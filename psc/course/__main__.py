"""The commands behind the Makefile, for those who have no make: ``python -m psc.course``."""

import argparse
import io
import sys
from collections.abc import Iterable
from importlib.util import find_spec
from pathlib import Path

import psc.course._notebook  # noqa: F401  (first: with the library alone, it says what to install)

# isort: split
from nbclient.exceptions import CellExecutionError

from psc.course import publishing
from psc.course.marking.assignment import write_assignment
from psc.course.marking.folders import privacy_warning
from psc.datasets._cache import cache_folder, fetch
from psc.datasets._registry import SOURCES


def main(arguments: list[str] | None = None) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):  # a pipe on Windows lacks most letters
        sys.stdout.reconfigure(errors="backslashreplace")
    parser = argparse.ArgumentParser(prog="python -m psc.course")
    commands = parser.add_subparsers(dest="command", required=True)
    run = commands.add_parser("run", help="run notebooks and store their outputs")
    run.add_argument("paths", nargs="*", type=Path, default=[Path("notebooks")])
    student = commands.add_parser("student", help="copy the notebooks without their solutions")
    student.add_argument("target", type=Path)
    student.add_argument("--source", type=Path, default=Path("notebooks"))
    assignment = commands.add_parser("assignment", help="set lessons as homework, for nbgrader")
    assignment.add_argument("folder", type=Path, help="nbgrader's course folder, new or not")
    assignment.add_argument("--name", required=True, help="the assignment's name, such as week2")
    assignment.add_argument("notebooks", nargs="+", type=Path)
    assignment.add_argument(
        "--written", action="store_true", help="set the problems too, to be marked by hand"
    )
    assignment.add_argument("--problems", metavar="4a,5b", help="set only these problems")
    back = commands.add_parser(
        "hand-back", help="write the marks and feedback for Moodle or Canvas"
    )
    back.add_argument("folder", type=Path, help="nbgrader's course folder")
    back.add_argument("--name", required=True, help="the assignment's name, such as week2")
    back.add_argument("sheet", type=Path, help="Moodle's grading worksheet, or Canvas's export")
    back.add_argument("--column", help="the sheet's column for the marks, if that is not plain")
    commands.add_parser("data", help="download the case studies' data")
    options = parser.parse_args(arguments)
    try:
        if options.command == "run":
            _run(options.paths)
        elif options.command == "student":
            _report(publishing.write_student_copy(options.source, options.target))
        elif options.command == "assignment":
            _set(options)
        elif options.command == "hand-back":
            _hand_back(options)
        else:
            _fetch_all()
    except (OSError, ValueError, CellExecutionError) as error:
        sys.exit(f"error: {error}")


def _fetch_all() -> None:
    lost = []
    for dataset in SOURCES:
        try:
            print(f"{dataset}: {len(fetch(dataset))} file(s) in {cache_folder()}", flush=True)
        except OSError as error:
            print(f"{dataset}: {error}", file=sys.stderr, flush=True)
            lost.append(dataset)
    if lost:
        raise OSError(
            f"{len(lost)} of {len(SOURCES)} data sets are incomplete: {', '.join(lost)}. Only "
            "their case studies need them. Run this again to fetch just the missing files."
        )


def _set(options: argparse.Namespace) -> None:
    written = (options.problems or "").replace(",", " ").split() or options.written
    _report(write_assignment(options.folder, options.name, options.notebooks, written).items())
    if warning := privacy_warning(options.folder):
        print(f"warning: {warning}", file=sys.stderr)
    print(f"Next, in {options.folder}: nbgrader generate_assignment {options.name}")


def _hand_back(options: argparse.Namespace) -> None:
    if not find_spec("nbgrader"):
        raise ValueError(
            'This needs nbgrader. In your copy of the course, run: pip install ".[course,teach]"'
        )
    from psc.course.marking.hand_back import hand_back

    print(*hand_back(options.folder, options.name, options.sheet, options.column), sep="\n")


def _report(files: Iterable[tuple[Path, bool]]) -> None:
    for path, written in files:
        advice = "rename it and run this again for a fresh copy"
        print(f"wrote {path}" if written else f"kept {path}, which exists: {advice}")


def _run(paths: list[Path]) -> None:
    for given in paths:
        for path in publishing.find(given) if given.is_dir() else [given]:
            reason = publishing.reason_to_skip(path)
            print(f"skipping {path}: {reason}" if reason else f"running {path}", flush=True)
            if not reason:
                publishing.store_outputs(path)


if __name__ == "__main__":
    main()
