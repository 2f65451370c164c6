"""Marking installs nothing. Here `pip` is a script of the test's own, which leaves a trace."""

import os

import pytest
from IPython.core.inputtransformer2 import TransformerManager
from nbformat.v4 import new_code_cell

from psc.course.marking.no_installs import refuse_installers, without_installs

WAYS = [
    "%pip install x",
    "pip install x",
    "!pip install x",
    "lines = !pip3 install x",
    "import sys\n!{sys.executable} -m pip install x",
    "%%capture\n!pip install x",
    "%%sh\ncd .\npip install x",
    "import os; os.system('pip install x')",
    "import subprocess, sys; subprocess.run([sys.executable, '-m', 'pip', 'install', 'x'])",
]


@pytest.mark.skipif(os.name != "posix", reason="the stand-in for pip is a shell script")
@pytest.mark.parametrize("is_lesson", [True, False])
def test_no_installer_runs_and_the_rest_does(new_course, tmp_path, monkeypatch, is_lesson):
    trace = tmp_path / "trace"
    (tmp_path / "pip.py").write_text(f"open({str(trace)!r}, 'w')")
    for name in ("pip", "pip3"):
        (tmp_path / name).write_text(f"#!/bin/sh\ntouch '{trace}'")
        (tmp_path / name).chmod(0o700)
    for variable in ("PATH", "PYTHONPATH"):
        monkeypatch.setenv(variable, str(tmp_path), prepend=os.pathsep)
    course = new_course(lesson=["4.1"])
    source = course.read("source")
    source.cells[-1].metadata.tags = ["check"] if is_lesson else []
    course.write(source)
    work = course.nbgrader("generate_assignment", "week").read()
    answer = "%pip install x\nsaid = !echo 0.8\nanswer_4_1 = float(said[0])"
    course.cell(work, "answer-4_1").source = answer
    work.cells[:0] = map(new_code_cell, WAYS)
    course.hand_in("ann", work)
    course.nbgrader("autograde", "week")
    assert not trace.exists()
    assert course.points("ann") == {"check-4_1": 1}
    refused = [
        c
        for c in course.read("autograded/ann").cells
        if "installs nothing" in str(c.get("outputs"))
    ]
    assert len(refused) == len(WAYS)  # the answer's cell too, but not the one that captures


@pytest.mark.parametrize(
    ("line", "is_refused"),
    [
        ("%conda install x", True),
        ("%uv pip install x", True),
        ("!apt-get -y upgrade", True),
        ("!python setup.py install", True),
        ("!/opt/conda/bin/pip uninstall -y x", True),
        ("if True:\n    %pip list", True),
        ("!/opt/conda/bin/python pipeline.py", False),
        ("%time pip = install = 1", False),
        ("print('pip install x')", False),
    ],
)
def test_only_a_command_for_an_installer_is_passed_over(line, is_refused):
    lines = TransformerManager().transform_cell(line).splitlines(keepends=True)
    assert (without_installs(lines) != lines) == is_refused
    compile("".join(without_installs(lines)), "cell", "exec")


@pytest.mark.parametrize("python", ["/opt/conda/bin/python", r"C:\uv\python.exe"])
def test_python_may_start_python_wherever_it_lives(python):
    refuse_installers("subprocess.Popen", (python, [python, "-c", "pass"], None, {"a": "pip"}))
    with pytest.raises(PermissionError, match="installs nothing"):
        refuse_installers("subprocess.Popen", (python, [python, "-m", "pip"], None, None))
