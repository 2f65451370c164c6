"""Writing a course folder. The other tests here hand one to nbgrader."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

from psc.course import publishing
from psc.course.__main__ import main
from psc.course.exercises import EXERCISES

NOTEBOOKS = Path(__file__).parents[3] / "notebooks"
LESSON = NOTEBOOKS / "04_projection.ipynb"


def assign(folder, name, *lessons):
    main(["assignment", str(folder), f"--name={name}", *map(str, lessons)])


def files(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def links(path):
    text = "\n".join(c.source for c in publishing.read(path).cells if c.cell_type == "markdown")
    return set(re.findall(r"\]\((?!https?:)([^)#]+)", re.sub(r"```.*?```", "", text, flags=re.S)))


def test_every_lesson_converts_with_a_point_for_each_exercise_and_no_solution(tmp_path):
    lessons, points = publishing.find(NOTEBOOKS), []
    assign(tmp_path, "all", *lessons)
    for lesson in lessons:
        path = tmp_path / "source/all" / lesson.name
        cells = publishing.read(path).cells
        kept = [c for c in publishing.read(lesson).cells if "<b>Solution" not in c.source]
        assert [c.id for c in cells] == [c.id for c in kept]
        code = [(c.source, []) for c in kept if c.cell_type == "code"]
        assert [(c.source, c.outputs) for c in cells if c.cell_type == "code"] == code
        assert "Solution" not in path.read_text(encoding="utf-8")
        assert [link for link in links(path) if not (path.parent / link).exists()] == []
        points += [c.metadata.nbgrader.points for c in cells if publishing.tagged(c, "check")]
    assert points == [1] * len(EXERCISES)


def test_only_links_within_the_assignment_stay(tmp_path):
    assign(tmp_path, "week2", LESSON, NOTEBOOKS / "05_equivariance.ipynb")
    path = tmp_path / "source/week2" / LESSON.name
    assert links(path) == {"05_equivariance.ipynb"} < links(LESSON)
    assert "theorem of lesson 02 and" in publishing.read(path).cells[0].source


def test_edits_are_kept_and_a_second_assignment_joins(tmp_path, capsys):
    assign(tmp_path, "week2", LESSON)
    for path in (tmp_path / "nbgrader_config.py", tmp_path / "source/week2" / LESSON.name):
        path.write_bytes(path.read_bytes() + b"\n\n")
    before = files(tmp_path)
    assign(tmp_path, "week2", LESSON)
    assert files(tmp_path) == before
    assert capsys.readouterr().out.count("kept ") == 1
    assign(tmp_path, "week3", NOTEBOOKS / "06_finding_alpha.ipynb")
    assert files(tmp_path).items() > before.items()
    assert (tmp_path / "source/week3/06_finding_alpha.ipynb").exists()


def test_a_folder_with_other_settings_is_told_what_to_add(tmp_path):
    config = tmp_path / "nbgrader_config.py"
    config.write_bytes(b"c.CourseDirectory.course_id = 'geometry'\n")
    with pytest.raises(SystemExit, match="add these lines") as error:
        assign(tmp_path, "week2", LESSON)
    assert list(tmp_path.iterdir()) == [config]
    config.write_bytes(config.read_bytes() + str(error.value).partition("\n\n")[2].encode())
    assign(tmp_path, "week2", LESSON)
    assert (tmp_path / "source/week2" / LESSON.name).exists()


@pytest.mark.parametrize("name", ["", "..", "a/b", "week 2", "a+b", "w*", "-w", "w\n", "w" * 300])
def test_a_bad_name_is_refused(tmp_path, name):
    with pytest.raises(SystemExit, match="cannot name an assignment"):
        assign(tmp_path / "course", name, LESSON)
    assert files(tmp_path) == {}


def without(tag):
    return lambda cells: [cell for cell in cells if not publishing.tagged(cell, tag)]


def checking(source):
    return lambda cells: [c | {"source": source} if "check(" in c.source else c for c in cells]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda cells: cells[:3], "has no exercises"),
        (without("check"), "straight after it"),
        (without("exercise"), "straight after it"),
        (checking('check("99.1", answer)'), "not the check of an exercise"),
        (checking('check("4.1", answer);'), "not the check of an exercise"),
        (checking('check("4.1", '), "not the check of an exercise"),
        (checking('check("4.1", answer)'), "Exercise 4.1 twice"),
        (lambda cells: [cells[0] | {"source": 7}], "not a valid notebook"),
        (lambda cells: 7, "cannot be read"),
    ],
)
def test_a_bad_notebook_is_named_and_nothing_is_written(tmp_path, change, message):
    notebook, bad = publishing.read(LESSON), tmp_path / "bad.ipynb"
    bad.write_text(json.dumps(dict(notebook, cells=change(notebook.cells))))
    with pytest.raises(SystemExit, match=f"bad.ipynb.*{message}"):
        assign(tmp_path / "course", "week2", LESSON, bad)
    assert list(tmp_path.iterdir()) == [bad]


@pytest.mark.parametrize(
    ("folder", "lesson", "message"),
    [
        ("course", NOTEBOOKS / "absent.ipynb", "absent.ipynb cannot be read"),
        ("course", NOTEBOOKS, "is not a notebook"),
        ("course", LESSON, "Two of the notebooks"),
        ("course [2]", NOTEBOOKS / "01_tour.ipynb", "nbgrader finds no files"),
    ],
)
def test_a_bad_path_is_refused(tmp_path, folder, lesson, message):
    with pytest.raises(SystemExit, match=message):
        assign(tmp_path / folder, "week2", LESSON, lesson)
    assert files(tmp_path) == {}


def test_a_failed_write_is_undone(tmp_path):
    (tmp_path / "source/week2" / LESSON.name).mkdir(parents=True)
    before = files(tmp_path)
    with pytest.raises(SystemExit, match=LESSON.name):
        assign(tmp_path, "week2", NOTEBOOKS / "01_tour.ipynb", LESSON)
    assert files(tmp_path) == before


def test_a_notebook_from_before_cell_ids_is_given_them(tmp_path):
    notebook = publishing.read(LESSON)
    cells = [{key: cell[key] for key in cell if key != "id"} for cell in notebook.cells]
    (tmp_path / "old.ipynb").write_text(json.dumps(dict(notebook, cells=cells, nbformat_minor=4)))
    assign(tmp_path, "week2", tmp_path / "old.ipynb")
    written = json.loads((tmp_path / "source/week2/old.ipynb").read_text(encoding="utf-8"))
    assert all("id" in cell for cell in written["cells"])
    assert nbformat.validator.isvalid(written)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_notebook_saved_with_a_byte_order_mark_is_read(tmp_path, encoding):
    (tmp_path / LESSON.name).write_text(LESSON.read_text(encoding="utf-8"), encoding=encoding)
    assert publishing.read(tmp_path / LESSON.name) == publishing.read(LESSON)


def test_a_lesson_may_come_with_hidden_tests(tmp_path):
    notebook = publishing.read(LESSON)
    check = next(cell for cell in notebook.cells if publishing.tagged(cell, "check"))
    check.source += "\n### BEGIN HIDDEN TESTS\nassert squared_distance\n### END HIDDEN TESTS"
    nbformat.write(notebook, tmp_path / "own.ipynb")
    assign(tmp_path, "week2", tmp_path / "own.ipynb")
    assert check.source in [
        c.source for c in publishing.read(tmp_path / "source/week2/own.ipynb").cells
    ]


@pytest.mark.skipif(os.name != "posix", reason="Windows has no such modes")
def test_a_new_folder_is_private_and_an_open_one_is_named_but_not_changed(tmp_path, capsys):
    folder = tmp_path / "term/course"
    assign(folder, "week2", LESSON)
    assert folder.stat().st_mode & 0o777 == 0o700
    assert capsys.readouterr().err == ""
    for mode in (0o755, 0o750, 0o711):
        folder.chmod(mode)
        assign(folder, "week2", LESSON)
        assert folder.stat().st_mode & 0o777 == mode
        assert "is open to other users" in capsys.readouterr().err


def test_the_commands_need_no_nbgrader_and_no_letter_of_cp1252(tmp_path):
    folder = tmp_path / "Łódź α 数学"
    (lessons := folder / "lessons").mkdir(parents=True)
    for name in ("a.ipynb", "β.ipynb"):
        (lessons / name).write_bytes(LESSON.read_bytes())
    commands = [
        ["student", str(folder / "copy"), "--source", str(lessons)],
        ["assignment", str(folder / "course"), "--name=week2", str(lessons / "β.ipynb")],
    ]
    code = f"""
import sys
from psc.course.__main__ import main
for command in {commands!a}:
    main(command)
sys.exit("nbgrader" in sys.modules)
"""
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = subprocess.run([sys.executable, "-c", code], env=environment, capture_output=True)
    assert done.returncode == 0, done.stderr
    assert done.stdout.count(b"wrote ") == 5 and rb"\u03b2.ipynb" in done.stdout
