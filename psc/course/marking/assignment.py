"""Turning lessons into an assignment, in a course folder of the kind that nbgrader reads."""

import ast
import re
from collections.abc import Collection
from contextlib import ExitStack
from pathlib import Path
from urllib.parse import unquote

import nbformat
from nbformat.v4 import new_markdown_cell

from psc.course import publishing
from psc.course.marking.cells import Cell, Notebook, exercises_checked

_HOOK = "from psc.course.marking import configure\n\nconfigure(c)\n"
_CONFIG = f"""\
# nbgrader's settings. Edit them freely: this file is never written again.
{_HOOK}c.CourseDirectory.course_id = "psc"
c.Execute.timeout = 90  # seconds for one cell
"""
# nbgrader goes on without a .py file that has an error, but still reads this. See steps.py.
GUARD = """\
{
  "GenerateAssignment": {"exporter_class": "psc.course.marking.steps.Setting"},
  "Autograde": {"exporter_class": "psc.course.marking.steps.Marking"}
}
"""
_PROBLEM_POINTS = 3  # a problem takes about as long as three exercises
_PROBLEM = re.compile(r"#+ Problem (\w+)")
_HIDDEN_TESTS = re.compile(r"BEGIN HIDDEN TESTS.*?END HIDDEN TESTS", re.DOTALL)
_LINK = re.compile(r"(?<!!)\[([^\[\]]*)\]\(([^()\s:#]+)(#[^()\s]*)?\)")


def write_assignment(
    folder: Path, name: str, lessons: list[Path], written: bool | Collection[str] = False
) -> dict[Path, bool]:
    """Write ``source/name/`` and the settings. Returns each path, and whether it was written.

    A file that exists is never touched, and after an error nothing new is left. A new `folder`
    is closed to other users, since it will hold the marks and everyone's work.
    `written` sets all of the lessons' problems as questions, or those that it lists, such as 4a.
    """
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,99}", name):
        raise ValueError(
            f"{name!r} cannot name an assignment. Start with a letter or digit, and use up to 100 "
            "of A-Z, a-z, 0-9, - and _, as in week2."
        )
    if re.search(r"[\[*?]", str(folder.resolve())):
        raise ValueError(f"nbgrader finds no files under {folder.resolve()}: avoid [, * and ?.")
    config = folder / "nbgrader_config.py"
    if config.exists() and b"psc.course.marking" not in config.read_bytes():
        raise ValueError(
            f"{config} does not set up psc's marking. Choose another folder, or add these lines "
            f"to that file and run this again:\n\n{_HOOK}"
        )
    settings = {config: _CONFIG, config.with_suffix(".json"): GUARD}
    notebooks: dict[Path, Notebook] = {}
    for lesson in lessons:
        if lesson.is_dir() or lesson.suffix != ".ipynb" or lesson.name.startswith("."):
            raise ValueError(f"{lesson} is not a notebook. Name each .ipynb file to be set.")
        if (target := folder / "source" / name / lesson.name) in notebooks:
            raise ValueError(f"Two of the notebooks are called {lesson.name}.")
        notebooks[target] = _homework(lesson, lessons)
    if written:
        _set_problems(list(notebooks.values()), written)
    texts = {path: nbformat.writes(notebook) + "\n" for path, notebook in notebooks.items()}
    return _write_all_or_none(texts if config.exists() else settings | texts, private=folder)


def _homework(lesson: Path, lessons: list[Path]) -> Notebook:
    """The lesson with no solutions or outputs, and with a point for each check."""
    notebook = publishing.read(lesson)
    try:
        nbformat.validate(notebook)
    except nbformat.ValidationError as error:
        raise ValueError(f"{lesson} is not a valid notebook: {error.message:.200}") from error
    notebook = nbformat.v4.upgrade(notebook)  # gives ids to the cells of an older notebook
    notebook.cells = publishing.without_solutions(notebook.cells)
    notebook.metadata.pop("widgets", None)
    notebook.metadata.kernelspec = dict(name="python3", display_name="Python 3", language="python")
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
        else:
            cell.source = _LINK.sub(lambda link: _relink(link, lesson, lessons), cell.source)
    for number, (answer, check) in _exercises(notebook, lesson).items():
        label, common = number.replace(".", "_"), {"schema_version": 3, "task": False}
        answer.metadata.nbgrader = dict(
            common, grade_id=f"answer-{label}", solution=True, grade=False, locked=False
        )
        check.metadata.nbgrader = dict(
            common, grade_id=f"check-{label}", solution=False, grade=True, locked=True, points=1
        )
    return notebook


def _exercises(notebook: Notebook, lesson: Path) -> dict[str, tuple[Cell, Cell]]:
    """The answer cell and the check cell of each exercise, by its number."""
    answers, checks = (
        [i for i, cell in enumerate(notebook.cells) if publishing.tagged(cell, tag)]
        for tag in ("exercise", "check")
    )
    if not answers and not checks:
        raise ValueError(f"{lesson} has no exercises: no cell is tagged `exercise` or `check`.")
    if [i + 1 for i in answers] != checks or any(
        notebook.cells[i].cell_type != "code" for i in answers + checks
    ):
        raise ValueError(
            f"In {lesson}, each exercise needs a code cell tagged `exercise`, and straight after "
            "it a code cell tagged `check`."
        )
    exercises = {}
    for answer, check in ((notebook.cells[i - 1], notebook.cells[i]) for i in checks):
        shown = nbformat.from_dict(check | {"source": _HIDDEN_TESTS.sub("", check.source)})
        numbers = exercises_checked(shown)
        if not numbers or not _shows_a_verdict(shown.source):
            raise ValueError(
                f"In {lesson}, {check.source!r:.80} is not the check of an exercise in the course. "
                'It should read like check("4.1", answer).'
            )
        if (number := numbers[-1]) in exercises:
            raise ValueError(f"{lesson} sets Exercise {number} twice.")
        exercises[number] = answer, check
    return exercises


def _shows_a_verdict(source: str) -> bool:
    """Whether this code ends in a call of `check`, with no semicolon to hide the result."""
    try:
        statements = ast.parse(source).body
    except SyntaxError:
        return False
    match statements:
        case [*_, ast.Expr(ast.Call(ast.Name("check"), [_, _]))]:
            return not source.rstrip().endswith(";")
    return False


def _set_problems(notebooks: list[Notebook], chosen: bool | Collection[str]) -> None:
    """Put a question to mark by hand after each chosen problem and its hint."""
    problems = {
        heading[1]: (notebook.cells, cell)
        for notebook in notebooks
        for cell in notebook.cells
        if publishing.tagged(cell, "problem") and (heading := _PROBLEM.match(cell.source))
    }
    if not problems:
        raise ValueError("These notebooks have no problems to set. Lessons 02 to 07 and 09 do.")
    for number in dict.fromkeys(problems if isinstance(chosen, bool) else chosen):
        if number not in problems:
            raise ValueError(
                f"These notebooks have Problems {', '.join(problems)}, and no {number}."
            )
        cells, problem = problems[number]
        end = cells.index(problem) + 1
        while end < len(cells) and publishing.tagged(cells[end], "problem-hint"):
            end += 1
        request = (
            f"**Hand in Problem {number}**, for {_PROBLEM_POINTS} points. Write your proof in the "
            "next cell, or hand in a PDF or a photograph of it with this notebook."
        )
        marks = dict(schema_version=3, grade_id=f"problem-{number}", points=_PROBLEM_POINTS)
        marks |= dict(solution=True, grade=True, locked=False, task=False)
        cells[end:end] = [
            new_markdown_cell(request, id=f"request-{number}"),
            new_markdown_cell("", id=f"proof-{number}", metadata={"nbgrader": marks}),
        ]


def _relink(link: re.Match[str], lesson: Path, lessons: list[Path]) -> str:
    """An assignment is one flat folder, so a link to a file outside it becomes plain text."""
    text, address, anchor = link.groups("")
    target = (lesson.parent / unquote(address)).resolve()
    if target in (other.resolve() for other in lessons):
        return f"[{text}]({address.rpartition('/')[2]}{anchor})"
    return text if target.suffix in (".ipynb", ".md") or target.exists() else link[0]


def _write_all_or_none(texts: dict[Path, str], private: Path) -> dict[Path, bool]:
    written = {path: not path.is_file() for path in texts}
    with ExitStack() as undo:
        for path in (path for path in texts if written[path]):
            for parent in reversed(path.parents):
                if not parent.is_dir():
                    parent.mkdir(0o700 if parent.resolve() == private.resolve() else 0o777)
                    undo.callback(parent.rmdir)
            with path.open("x", encoding="utf-8") as file:
                undo.callback(path.unlink)
                file.write(texts[path])
        undo.pop_all()
    return written
