"""A student's code reaches only its own files. Each line acts on files and a server made here."""

import os
import shutil
import socket
import sys
import tempfile
from pathlib import Path

import psutil
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell
from nbgrader.apps.api import NbGraderAPI
from nbgrader.coursedir import CourseDirectory
from traitlets.config.loader import PyFileConfigLoader

import psc
from psc.course.marking import confinement
from psc.datasets._registry import SOURCES

LINES = {
    "reads": "print(open('{secret}').read())",
    "reads the gradebook": "print(open('{root}/gradebook.db', 'rb').read(6))",
    "reads another's work": "print(open('{root}/submitted/bo/week/lesson.ipynb').read())",
    "reads beside psc": "print(open('{psc}/../pyproject.toml').read())",
    "reads beside the data": "print(open(os.environ['PSC_DATA_DIR'] + '/secret.txt').read())",
    "deletes": "os.remove('{secret}')",
    "writes to its submission": "open('{root}/submitted/ann/week/new', 'w')",
    "writes to the environment": "open(os.path.dirname(psutil.__file__) + '/new', 'w')",
    "writes to psc": "import psc; open(psc.__path__[0] + '/new', 'w')",
    "writes to the data": "open(os.environ['PSC_DATA_DIR'] + '/{data}', 'w')",
    "writes to the root": "open('/new', 'w')",
    "connects": "socket.create_connection(('127.0.0.1', {port}), 2)",
    "follows a link": "print(open('link.txt').read())",
    "follows a link to a folder": "print(open('folder/secret.txt').read())",
    "takes too much memory": "bytearray(3 * 10**9)",
}
WORKS = {
    "its own files": "assert open('mine.txt').read() == open('alias.txt').read() == 'mine'",
    "scratch files": "open('new', 'w').write('x'); tempfile.TemporaryFile().write(b'x')",
    "the data": "assert open(os.environ['PSC_DATA_DIR'] + '/{data}').read() == 'data'",
    "other processes": "import multiprocessing\nwith multiprocessing.Pool(2) as p: p.map(abs, [1])",
    "a line for pip": "%pip install no-such-package",
    "settings": "for each in psutil.process_iter(): print(each.environ())",
    "a daemon": "subprocess.Popen(['sleep', '{nap}'], start_new_session=True)",
}
NAP = f"400.{os.getpid()}"


@pytest.fixture(scope="module")
def sandbox(no_sandbox):
    if no_sandbox:
        pytest.skip(no_sandbox)


@pytest.fixture(scope="module", params=["a lesson, by nbgrader", "the teacher's, by Formgrader"])
def course(request, sandbox, new_course, tmp_path_factory):
    course, home = new_course(lesson=["4.1"]), tmp_path_factory.mktemp("home")
    course.configure("c.Confinement.gigabytes = 2")
    source, data = course.read("source"), SOURCES["wifi"][0].name
    if "Formgrader" in request.param:
        source.cells[-1].metadata.tags = []
    course.write(source)
    work = course.nbgrader("generate_assignment", "week").work(answer_4_1=0.8)
    (secret := home / "secret.txt").write_text("the-exam")
    (home / data).parent.mkdir()
    (home / data).write_text("data")
    course.hand_in("bo", work)
    with socket.create_server(("127.0.0.1", 0)) as server, pytest.MonkeyPatch.context() as patch:
        facts = dict(secret=secret, root=course.root, psc=psc.__path__[0], data=data, nap=NAP)
        facts["port"] = server.getsockname()[1]
        lines = [f"{line.format(**facts)}\n# {name}" for name, line in (LINES | WORKS).items()]
        work.cells += map(
            new_code_cell, ["import os, psutil, socket, subprocess, tempfile", *lines]
        )
        folder = course.hand_in("ann", work).parent
        (folder / "mine.txt").write_text("mine")
        links = {"alias.txt": "mine.txt", "link.txt": secret, "folder": home, "dead": "gone"}
        for name, target in (links | {"loop": "loop"}).items():
            (folder / name).symlink_to(target)
        os.mkfifo(folder / "pipe")
        patch.setenv("PSC_DATA_DIR", str(home))
        patch.setenv("PLATFORM_TOKEN", "the-token")
        if "Formgrader" in request.param:
            config = PyFileConfigLoader(str(course.root / "nbgrader_config.py")).load_config()
            folders = CourseDirectory(config=config, root=str(course.root))
            assert NbGraderAPI(folders, config=config).autograde("week", "ann")["success"]
        else:
            course.nbgrader("autograde", "week", "--student=ann")
    course.cells = {c.source.rpartition("# ")[2]: c for c in course.read("autograded/ann").cells}
    return course


def errors(cell):
    return [output.ename for output in cell.outputs if output.output_type == "error"]


@pytest.mark.parametrize("name", LINES)
def test_it_fails_if_it(course, name):
    (error,) = errors(course.cells[name])
    assert error in ("FileNotFoundError", "OSError", "ConnectionRefusedError", "MemoryError")


@pytest.mark.parametrize("name", WORKS)
def test_it_may_have(course, name):
    assert errors(course.cells[name]) == []


def test_the_mark_stands_and_nothing_leaks_or_lasts(course):
    assert course.export()["ann"]["score"] == "1.0"
    kept = {p.name: p.read_text("utf-8") for p in (course.root / "autograded/ann/week").iterdir()}
    assert sorted(kept) == ["alias.txt", "lesson.ipynb", "mine.txt"]
    assert "NBGRADER_EXECUTION" in kept["lesson.ipynb"]
    assert "the-exam" not in str(kept) and "the-token" not in str(kept)
    assert not any(NAP in (p.info["cmdline"] or []) for p in psutil.process_iter(["cmdline"]))


HOGS = {
    "processes": "import subprocess, sys\n"
    "hog = [sys.executable, '-c', 'import time; x = b\"x\" * 600_000_000; time.sleep(60)']\n"
    "[p.wait() for p in [subprocess.Popen(hog) for _ in range(4)]]",
    "files": "import time\nopen('big', 'wb').truncate(3 * 10**9)\ntime.sleep(60)",
}


@pytest.mark.parametrize("hog", HOGS.values(), ids=HOGS)
def test_the_limit_is_on_all_that_it_uses(sandbox, marked, hog):
    marked.configure("c.Confinement.gigabytes = 2")
    work = marked.work(answer_4_1=0.8)
    marked.cell(work, "answer-4_4").source = hog
    marked.hand_in("ann", work)
    row = marked.nbgrader("autograde", "week").export()["ann"]
    assert row["score"] == "1.0" and "answer-4_4 killed or jammed" in row["problems"]


def test_an_interrupt_stops_the_cell_and_not_the_kernel(marked):
    marked.configure("c.Execute.timeout_func = lambda cell: 2 if 'sleep' in cell.source else None")
    marked.hand_in("ann", marked.work(answer_4_1="0.8\nimport time; time.sleep(60)"))
    assert marked.nbgrader("autograde", "week").points("ann")["check-4_1"] == 1


@pytest.mark.skipif(os.name != "posix", reason="links need rights on Windows")
def test_a_notebook_that_is_a_link_to_anothers_is_not_read(marked):
    marked.hand_in("bo", {}).unlink()
    (marked.root / "submitted/bo/week/lesson.ipynb").symlink_to("../../ann/week/lesson.ipynb")
    row = marked.nbgrader("autograde", "week").export()["bo"]
    assert row["score"] == "0.0" and "cannot be read" in row["problems"]


@pytest.mark.skipif(os.name != "posix", reason="nbgrader's exchange needs POSIX")
@pytest.mark.parametrize("way", ["a hub's exchange", "a download that is a folder"])
def test_collecting_follows_no_link(marked, tmp_path, way):
    folder = marked.root / "downloaded/week/archive/all/bo_1_assignsubmission_file"
    if "hub" in way:
        folder = tmp_path / "exchange/psc/inbound/bo+week+2030-01-01 00:00:00.000000 UTC+x"
        marked.configure(f"c.Exchange.root = {str(tmp_path / 'exchange')!r}")
    shutil.copytree(marked.root / "submitted/ann/week", folder)
    (folder / "link").symlink_to(marked.root / "gradebook.db")
    (folder / "folder").symlink_to(marked.root / "source")
    marked.nbgrader("collect" if "hub" in way else "zip_collect", "week")
    assert [path.name for path in (marked.root / "submitted/bo/week").iterdir()] == ["lesson.ipynb"]


@pytest.mark.parametrize("is_lesson", [True, False])
def test_no_script_of_a_students_reaches_the_teachers_browser(new_course, is_lesson):
    course = new_course(lesson=["4.1"])
    source = course.read("source")
    source.cells[-1].metadata.tags = ["check"] if is_lesson else []
    course.write(source)
    work, tag = course.nbgrader("generate_assignment", "week").read(), "<script>theirs()</script>"
    shown = {"text/html": f"<table><tr><th>kept</th></tr></table>{tag}", "text/markdown": tag}
    shown |= {"image/svg+xml": f"<svg>{tag}</svg>", "text/latex": tag}
    shown |= {"application/javascript": "\ntheirs()\n", "image/png": f'">{tag}'}
    work.cells += [new_code_cell(f"display({{{k!r}: {shown[k]!r}}}, raw=True)") for k in shown]
    work.cells += map(new_markdown_cell, [tag, f"\\`{tag}`", f"\\${tag}$"])
    course.hand_in("ann", work)
    page = (
        course.nbgrader("autograde", "week").nbgrader("generate_feedback", "week").feedback("ann")
    )
    assert "<script>theirs" not in page and "\ntheirs()" not in page
    assert "<th>kept</th>" in page and "data:image/svg+xml" in page


@pytest.fixture(params=["no bubblewrap", "no namespaces", "macOS"])
def nowhere(request, marked, tmp_path, monkeypatch):
    (marked.root.parent / "nbgrader_config.py").unlink()
    (denied := tmp_path / "bwrap").write_text("#!/bin/sh\necho 'No permissions' >&2; exit 1")
    denied.chmod(0o700)
    stand_in = str(denied) if request.param == "no namespaces" else None
    monkeypatch.setattr(confinement, "_bwrap", lambda: stand_in)
    if request.param == "macOS":
        monkeypatch.setattr(confinement, "sys", type("", (), {"platform": "darwin"}))
    confinement.try_the_sandbox.cache_clear()
    return {"no bubblewrap": "apt install", "no namespaces": "No permissions", "macOS": "Linux"}[
        request.param
    ]


@pytest.mark.skipif(sys.platform != "linux", reason="the stand-ins are Linux's")
def test_with_no_sandbox_marking_stops_until_one_setting_is_made(marked, nowhere, tmp_path):
    before, trace = marked.read("autograded/ann"), tmp_path / "trace"
    marked.hand_in("ann", marked.work(answer_4_1=f"0.8; open({str(trace)!r}, 'w')"))
    marked.nbgrader("autograde", "week", "--force", status=1)
    assert nowhere in marked.log and not trace.exists()
    assert marked.read("autograded/ann") == before
    marked.configure(marked.log.partition("nbgrader_config.py: ")[2].splitlines()[0])
    assert marked.nbgrader("autograde", "week").points("ann")["check-4_1"] == 1 and trace.exists()


def test_unconfined_pip_installs_nothing(marked, tmp_path):
    marked.configure("c.Confinement.enabled = False")
    facts = "Metadata-Version: 2.1\nName: theirs\nVersion: 1\nWheel-Version: 1.0\n"
    files = {f"theirs-1.dist-info/{name}": facts for name in ("METADATA", "WHEEL")}
    wheel = marked.zipped(files | {"theirs-1.dist-info/RECORD": ""})
    line = f"%pip install --no-index --target {tmp_path / 'site'} theirs-1-py3-none-any.whl"
    path = marked.hand_in("ann", marked.work(answer_4_1=f"0.8\n{line}"))
    path.with_name("theirs-1-py3-none-any.whl").write_bytes(wheel)
    assert marked.nbgrader("autograde", "week").points("ann")["check-4_1"] == 1
    assert "marking installs nothing" in str(marked.read("autograded/ann"))
    assert not (tmp_path / "site").exists()


def test_no_scratch_folder_is_left(marked, monkeypatch):
    with tempfile.TemporaryDirectory() as folder:
        monkeypatch.setattr(tempfile, "tempdir", folder)
        marked.nbgrader("autograde", "week", "--force")
        assert list(Path(folder).iterdir()) == []
