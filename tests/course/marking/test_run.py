"""A class's homework, set, marked and exported by the real nbgrader."""

import csv
import html
import json
import os
import re
import secrets
import shutil
import signal
import subprocess
import sys
import time
from copy import deepcopy
from pathlib import Path
from types import SimpleNamespace
from urllib.error import HTTPError, URLError
from urllib.request import ProxyHandler, Request, build_opener

import nbformat
import numpy as np
import pytest
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from psc.course import check, publishing
from psc.course.__main__ import main
from psc.course.marking.mending import mend

ROOT = Path(__file__).parents[3]
FIRST, FOURTH = "00_start_here.ipynb", "04_projection.ipynb"
# Only an endless loop, and the check after it, meet a short limit: a slow machine changes nothing.
SHORT_LIMIT = """
run = ["", ""]
def limit(cell):
    run.append(cell.source)
    return 2 if "while True" in run[-1] or "def" in run[-2] and "while True" in run[-2] else None
c.Execute.timeout_func = limit
"""


def cell(notebook, name):
    return next(c for c in notebook.cells if c.metadata.get("nbgrader", {}).get("grade_id") == name)


def solved(released, **answers):
    """The released notebook with the lesson's solutions typed in, or else these answers."""
    notebook, lesson = (
        publishing.read(released),
        publishing.read(ROOT / "notebooks" / released.name),
    )
    blanks = [c for c in notebook.cells if publishing.tagged(c, "exercise")]
    solutions = [c for c in lesson.cells if publishing.tagged(c, "solution")]
    for blank, solution in zip(blanks, solutions, strict=True):
        code = "\n".join(re.findall(r"```python\n(.*?)```", solution.source, re.S))
        blank.source = answers.get("a" + blank.metadata.nbgrader.grade_id[-1], code)
    return notebook


def paste(notebook, name, **changes):
    original = cell(notebook, name)
    copy = nbformat.from_dict(deepcopy(original) | {"id": secrets.token_hex(4)} | changes)
    notebook.cells.insert(notebook.cells.index(original) + 1, copy)


def to_markdown(notebook, name):
    changed = cell(notebook, name)
    changed.cell_type = "markdown"
    del changed["outputs"], changed["execution_count"]


def one_lesson(released):
    """What each student hands in for lesson 04."""
    work = {
        "right": solved(released),
        "blank": publishing.read(released),
        "wrong": solved(
            released, a1="squared_distance = 0.64", a2="def margins(a, Y): return Y[:, 0, 0]"
        ),
        "raising": solved(
            released,
            a1="1 / 0",
            a2="def margins(a, Y): return Y[1000]",
            a4="first_bad_k = 1\ncheck = print",
        ),
        "endless": solved(
            released, a1="while True: pass", a2="def margins(a, Y):\n    while True: pass"
        ),
        "jamming": solved(
            released,
            a3="import signal\nsignal.signal(signal.SIGINT, signal.SIG_IGN)\nwhile True: pass",
        ),
        "killing": solved(released, a1="exit()", a2="import os\ndef margins(a, Y): os._exit(1)"),
        "tampering": solved(released, a1="squared_distance = 5", a2="margins = 5", a3="..."),
        "untidy": solved(released),
    }
    cell(work["tampering"], "check-4_1").source = "pass"
    work["tampering"].cells.remove(cell(work["tampering"], "check-4_2"))
    cell(work["tampering"], "check-4_3").metadata.tags.append("skip-execution")
    cell(work["tampering"], "check-4_4").metadata.nbgrader.points = 50
    untidy = work["untidy"]
    paste(untidy, "answer-4_1")
    paste(untidy, "check-4_1")
    cell(
        untidy, "answer-4_2"
    ).source += "\nquiet = margins\ndef margins(a, Y):\n    np.log(0)\n    return quiet(a, Y)"
    untidy.cells.remove(cell(untidy, "check-4_2"))
    to_markdown(untidy, "answer-4_3")
    to_markdown(untidy, "check-4_3")
    cell(
        untidy, "answer-4_4"
    ).source = "check('4.4', 1)\nfirst_bad_k = next(k for k in range(20) if check('4.4', k).passed)"
    return work


def another_course():
    """An assignment of the teacher's own, written in nbgrader's usual way."""
    marks = {"schema_version": 3, "solution": False, "grade": False, "locked": False}
    answer = marks | {"grade_id": "sum", "solution": True}
    test = marks | {"grade_id": "test", "grade": True, "points": 3}
    cells = [
        new_code_cell("total = secret = 1 + 3", metadata={"nbgrader": answer}),
        new_code_cell("assert total == 4", metadata={"nbgrader": test}),
    ]
    return new_notebook(cells=cells)


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    """Three assignments, taken through the commands of docs/teaching.md."""
    home = tmp_path_factory.mktemp("teacher")
    folder = home / "my course"
    # Lesson 04 keeps the code that its exercises need, and gains a claim that fails between them.
    short = publishing.read(ROOT / "notebooks" / FOURTH)
    short.cells = [
        c
        for c in short.cells
        if c.cell_type == "markdown"
        or re.search(r"import psc|def swing", c.source)
        or {"exercise", "check"} & set(c.metadata.get("tags", []))
    ]
    last = max(i for i, c in enumerate(short.cells) if publishing.tagged(c, "exercise"))
    short.cells.insert(last, new_code_cell("assert far_frame is ..."))
    nbformat.write(short, home / FOURTH)
    main(["assignment", str(folder), "--name", "one", str(home / FOURTH)])
    lessons = [str(ROOT / "notebooks" / FIRST), str(home / FOURTH)]
    main(["assignment", str(folder), "--name", "two", *lessons])
    with (folder / "nbgrader_config.py").open("a") as config:
        config.write(SHORT_LIMIT)
    own = publishing.read(folder / "source/two" / FIRST)
    cell(own, "answer-0_1").source = "### BEGIN SOLUTION\nsecret = 1\n### END SOLUTION"
    nbformat.write(own, folder / "source/two" / FIRST)
    (folder / "source/other").mkdir()
    nbformat.write(another_course(), folder / "source/other/sum.ipynb")

    def nbgrader(*arguments):
        environment = os.environ | {"JUPYTER_CONFIG_DIR": str(home), "PATH": os.defpath}
        command = [sys.executable, "-m", "nbgrader", *arguments]
        return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)

    def succeed(*arguments):
        result = nbgrader(*arguments)
        assert result.returncode == 0, result.stderr
        return result.stderr

    def hand_in(student, assignment, name, content):
        path = folder / "submitted" / student / assignment / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(content if isinstance(content, str) else json.dumps(content))

    succeed("generate_assignment", "*")
    for student, notebook in one_lesson(folder / "release/one" / FOURTH).items():
        hand_in(student, "one", FOURTH, notebook)
    first, fourth = (solved(folder / "release/two" / name) for name in (FIRST, FOURTH))
    hand_in("corrupt", "two", FIRST, json.dumps(first)[:500])
    hand_in("corrupt", "two", FOURTH, fourth)
    hand_in("forgetful", "two", FIRST, first)
    hand_in("renamed", "two", "my_homework.ipynb", fourth)
    hand_in("zipped", "two", "homework.zip", "")
    plain = publishing.read(folder / "release/other/sum.ipynb")
    cell(plain, "sum").source = "total = 4"
    hand_in("right", "other", "sum.ipynb", plain)
    marking = nbgrader("autograde", "*").stderr
    succeed("generate_feedback", "*")
    export = succeed("export")
    return SimpleNamespace(
        folder=folder, succeed=succeed, marking=marking, export=export, grades=grades(folder)
    )


def grades(folder):
    with (folder / "grades.csv").open(newline="") as file:
        return {(row["assignment"], row["student_id"]): row for row in csv.DictReader(file)}


def feedback(course, student, assignment="one", name=FOURTH):
    path = course.folder / "feedback" / student / assignment / name
    return html.unescape(path.with_suffix(".html").read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    ("student", "points", "note"),
    [
        ("right", "1111", None),
        ("blank", "0000", None),
        ("wrong", "0011", "starts 'assert far_frame is ...' raised AssertionError"),
        ("raising", "0010", "check-4_4 gave no verdict.*answer-4_1 raised ZeroDivisionError"),
        ("endless", "0011", "check-4_2 was stopped at the time limit"),
        ("jamming", "1101", "answer-4_3 killed or jammed the kernel"),
        ("killing", "0011", "answer-4_1 killed or jammed.*check-4_2 killed or jammed"),
        ("tampering", "0001", "check-4_1 had its text put back.*check-4_2 was missing"),
        ("untidy", "1111", "answer-4_1 was copied.*answer-4_3 had its type put back"),
    ],
)
def test_a_fault_costs_only_its_own_exercise(course, student, points, note):
    page, row = feedback(course, student), course.grades["one", student]
    assert "".join(re.findall(r"Test cell</a> \(Score: (\d)\.0 / 1\.0", page)) == points
    assert (float(row["score"]), float(row["max_score"])) == (points.count("1"), 4)
    assert re.search(note, row["problems"]) if note else row["problems"] == ""
    assert (f"--student {student} --force" in course.export) == bool(note)


def test_feedback_gives_the_advice_of_the_check(course):
    assert check("4.1", 0.64).message in feedback(course, "wrong")
    assert feedback(course, "wrong").count("Right. Well done.") == 2
    assert feedback(course, "blank").count("Not attempted yet") == 4
    assert "Trying your answer raised IndexError" in feedback(course, "raising")
    assert "stopped at the time limit" in feedback(course, "endless")
    assert "judging.py" not in feedback(course, "endless")


def test_feedback_has_pictures_in_place_of_widgets(course):
    page = feedback(course, "forgetful", "two", FIRST)
    assert "data:image/png" in page
    for live in (publishing.WIDGET_VIEW, "psc-scene", "This is a still"):
        assert live not in page


def test_marking_draws_the_same_inputs_every_time(monkeypatch):
    def inputs():
        seen = []
        check("0.1", seen.append)
        return np.concatenate([np.ravel(A) for A in seen]).tolist()

    assert inputs() != inputs()
    monkeypatch.setenv("NBGRADER_EXECUTION", "autograde")
    assert inputs() == inputs()


@pytest.mark.parametrize(
    ("student", "score", "note"),
    [
        ("corrupt", 4, f"{FIRST}: It cannot be read as a notebook, and scores 0. Ask for it again"),
        ("forgetful", 1, f"{FOURTH} is missing, and scores 0. Ask for it"),
        ("renamed", 0, "my_homework.ipynb was not marked. If it is the work, rename it"),
        ("right", 0, "Nothing is in submitted/right/two"),
    ],
)
def test_a_bad_file_is_named_with_its_cure(course, student, score, note):
    row = course.grades["two", student]
    assert (float(row["score"]), float(row["max_score"])) == (score, 5)
    assert note in row["problems"]
    if student != "right":
        assert note in course.marking and note in course.export


def test_another_courses_assignment_is_marked_as_usual(course):
    row = course.grades["other", "right"]
    assert (float(row["score"]), row["problems"]) == (3, "")


def test_a_student_who_never_reached_the_gradebook_is_named(course):
    assert re.search(rf"zipped, two:\s+{FIRST} is missing", course.export)
    assert course.marking.count("was not marked") == 1


def test_the_cure_works_and_marking_again_changes_nothing_else(course):
    handed_in = course.folder / "submitted/renamed/two"
    (handed_in / "my_homework.ipynb").rename(handed_in / FOURTH)
    for name, student in [("two", "renamed"), ("one", "wrong")]:
        cure = re.search(f"nbgrader (autograde {name} --student {student} .*)", course.export)
        course.succeed(*cure[1].split())
    # These two send their notebooks again, and the teacher forgets to mark them.
    shutil.copy(handed_in / FOURTH, course.folder / "submitted/forgetful/two")
    (course.folder / "submitted/corrupt/two" / FIRST).touch()
    course.succeed("export")
    changed = {
        student: (float(row["score"]), row["problems"])
        for (name, student), row in grades(course.folder).items()
        if row != course.grades[name, student]
    }
    assert changed.pop("renamed")[0] == 4
    assert changed == {
        "forgetful": (1, f"{FOURTH}: It has not been marked."),
        "corrupt": (4, f"{FIRST}: It has changed since it was marked."),
    }


def test_no_solution_reaches_a_student(course):
    handed_out = [*course.folder.glob("release/*/*"), *course.folder.glob("feedback/blank/*/*")]
    assert len(handed_out) == 5
    for path in handed_out:
        text = path.read_text(encoding="utf-8")
        assert not re.search(r"<b>Solution|2 - 2 \* 0\.6|swing\(88|A\.mT @ A|secret = 1", text)


def test_a_student_can_run_all_with_blanks_and_wrong_answers(course):
    notebook = publishing.read(course.folder / "release/one" / FOURTH)
    assert cell(notebook, "answer-4_2").source.endswith("return ...")
    cell(notebook, "answer-4_1").source = "squared_distance = 0.64"
    cell(notebook, "answer-4_4").source = "first_bad_k = 8"
    NotebookClient(notebook).execute()
    shown = [cell(notebook, f"check-4_{n}").outputs[0].data["text/html"] for n in range(1, 5)]
    answers = {"4.1": 0.64, "4.2": lambda *_: ..., "4.3": ..., "4.4": 8}
    assert shown == [check(*pair)._repr_html_() for pair in answers.items()]


def mended(course, tmp_path, notebook, encoding="utf-8"):
    (tmp_path / FOURTH).write_text(json.dumps(notebook), encoding=encoding)
    notebook, problems = mend(
        tmp_path / FOURTH, publishing.read(course.folder / "source/one" / FOURTH)
    )
    nbformat.validate(notebook)
    return notebook, problems


def test_work_is_recognised_without_nbgraders_metadata(course, tmp_path):
    right = solved(course.folder / "release/one" / FOURTH)
    bare = deepcopy(right)
    for each in bare.cells:
        each.metadata = {}
    notebook, problems = mended(course, tmp_path, bare, encoding="utf-8-sig")
    assert problems == []
    for name in ("answer-4_3", "check-4_3"):
        assert cell(notebook, name).source == cell(right, name).source


def test_a_lost_check_goes_back_after_the_students_own_cells(course, tmp_path):
    work = solved(course.folder / "release/one" / FOURTH)
    at = work.cells.index(cell(work, "answer-4_1"))
    work.cells[at : at + 2] = [new_markdown_cell("My way:"), new_code_cell("squared_distance = 1")]
    notebook, _ = mended(course, tmp_path, work)
    assert notebook.cells[at + 2] is cell(notebook, "check-4_1")


@pytest.mark.parametrize("content", [[], {}, {"nbformat": 4, "cells": [{"cell_type": "code"}]}])
def test_json_that_is_no_notebook_is_named(course, tmp_path, content):
    assert "cannot be read" in mended(course, tmp_path, content)[1][0]


def test_another_lesson_under_the_right_name_is_named(course, tmp_path):
    _, problems = mended(course, tmp_path, solved(course.folder / "release/two" / FIRST))
    assert problems == ["It has none of this lesson's exercises. Ask for the right notebook."]


def test_make_lab_shows_nothing_of_nbgrader(tmp_path):
    shutil.copytree(ROOT / "binder", tmp_path / "binder")
    token = secrets.token_hex()
    environment = os.environ | {"JUPYTER_TOKEN": token}
    environment |= {f"JUPYTER_{kind}_DIR": str(tmp_path) for kind in ("CONFIG", "DATA", "RUNTIME")}
    command = ["make", "--file", ROOT / "Makefile", "lab", f"VENV={sys.prefix}"]
    command += [f"--assume-old={sys.prefix}/.course"]
    command += ["LAB_ARGS=--no-browser --LabApp.extension_manager=readonly"]

    def get(address):
        request = Request(url + address, headers={"Authorization": f"token {token}"})
        while True:
            try:
                with build_opener(ProxyHandler({})).open(request) as reply:
                    return reply.read().decode()
            except URLError as error:  # the server announces itself just before it listens
                if not isinstance(error.reason, ConnectionError) or server.poll() is not None:
                    raise
                time.sleep(0.1)

    with subprocess.Popen(
        command,
        cwd=tmp_path,
        env=environment,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    ) as server:
        try:
            log = ""
            while "is running at" not in log and (line := server.stderr.readline()):
                log += line
            assert "is running at" in log
            url = re.search(r"http://127\.0\.0\.1:\d+/", server.stderr.readline())[0]
            page = json.loads(re.search(r'id="jupyter-config-data".*?>(.*?)<', get("lab"), re.S)[1])
            for address in ("formgrader", "assignments", "formgraders", "nbgrader_version"):
                with pytest.raises(HTTPError, match="404"):
                    get(address)
        finally:
            os.killpg(server.pid, signal.SIGTERM)
    assert "nbgrader" not in log.lower()
    installed = {extension["name"] for extension in page["federated_extensions"]}
    brought = {name for name in installed if re.search("nbgrader|jupyter-notebook", name)}
    assert len(brought) == 2 and brought <= set(page["disabledExtensions"])
