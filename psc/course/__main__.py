"""The commands behind the Makefile, for those who have no make: ``python -m psc.course``."""

import argparse
import io
import sys
from collections.abc import Iterable
from pathlib import Path

import psc.course._notebook  # noqa: F401  (first: with the library alone, it says what to install)

# isort: split
from nbclient.exceptions import CellExecutionError

from psc.course import publishing
from psc.course.marking.assignment import write_assignment
from psc.course.marking.confinement import try_the_sandbox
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
    mark = commands.add_parser("mark", help="collect, mark and hand back a week's homework")
    back = commands.add_parser("hand-back", help="only write the files for Moodle or Canvas")
    for command, sheet in [(mark, "--sheet"), (back, "sheet")]:
        command.add_argument("folder", type=Path, help="nbgrader's course folder")
        command.add_argument("--name", required=True, help="the assignment's name, such as week2")
        command.add_argument(sheet, type=Path, help="Moodle's worksheet, or Canvas's export")
        command.add_argument("--column", help="the sheet's column for the marks, if not plain")
        command.add_argument(
            "--release", action="append", default=[], metavar="STUDENT", help="send a held mark"
        )
    mark.add_argument("--download", type=Path, help="the platform's zip of submissions")
    commands.add_parser("data", help="download the case studies' data")
    options = parser.parse_args(arguments)
    try:
        if options.command == "run":
            _run(options.paths)
        elif options.command == "student":
            _report(publishing.write_student_copy(options.source, options.target))
        elif options.command == "assignment":
            _set(options)
        elif options.command in ("mark", "hand-back"):
            _mark(options)
        else:
            _fetch_all()
    except (OSError, ValueError, CellExecutionError) as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        sys.exit("Stopped. To do what is left, run the same command again.")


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
    try:
        try_the_sandbox()
    except ValueError as error:
        print(f"Before you mark: {error}", file=sys.stderr)
    print(f"Next, in {options.folder}: nbgrader generate_assignment {options.name}")


def _mark(options: argparse.Namespace) -> None:
    if (options.release or options.column) and not options.sheet:
        raise ValueError("--release and --column act on the platform's sheet. Give --sheet too.")
    try:
        from psc.course.marking import platforms, week
    except ModuleNotFoundError as error:
        cure = 'In your copy of the course, run: pip install ".[course,teach]"'
        raise ValueError(f"This needs {error.name}. {cure}") from error
    sheet = options.sheet and platforms.read_sheet(options.sheet, options.name, options.column)
    if options.command == "mark":
        lines = week.mark(options.folder, options.name, options.download, sheet, options.release)
    else:
        lines = week.mark(options.folder, options.name, None, sheet, options.release, True)
    print(*lines, sep="\n")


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
