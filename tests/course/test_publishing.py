import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbconvert import HTMLExporter
from nbformat.v4 import new_code_cell, new_notebook

from psc.course import publishing
from psc.course.__main__ import main

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"


def test_student_copy_has_no_solutions_and_never_overwrites(tmp_path, capsys):
    command = ["student", str(tmp_path), "--source", str(NOTEBOOKS)]
    main(command)
    copies = publishing.find(tmp_path)
    for original, copy in zip(publishing.find(NOTEBOOKS), copies, strict=True):
        kept = [c for c in publishing.read(original).cells if "<b>Solution" not in c.source]
        assert publishing.read(copy).cells == kept
        assert "Solution" not in copy.read_text(encoding="utf-8")
    copies[1].write_text("a week's work")
    copies[2].unlink()
    main(command)
    assert copies[1].read_text() == "a week's work"
    assert copies[2].exists()
    assert f"kept {copies[1]}" in capsys.readouterr().out


def test_student_copy_refuses_bad_folders(tmp_path):
    with pytest.raises(SystemExit, match="must go outside"):
        main(["student", str(tmp_path / "copy"), "--source", str(tmp_path)])
    with pytest.raises(SystemExit, match="no notebooks"):
        main(["student", str(tmp_path / "copy"), "--source", str(tmp_path / "absent")])


def test_a_failing_notebook_is_left_as_it_was(tmp_path):
    path = tmp_path / "lesson.ipynb"
    nbformat.write(new_notebook(cells=[new_code_cell("1 / 0")]), path)
    before = path.read_bytes()
    with pytest.raises(SystemExit, match="ZeroDivisionError"):
        main(["run", str(tmp_path)])
    assert path.read_bytes() == before


def test_nbval_fails_on_a_changed_printed_result(tmp_path):
    path = tmp_path / "lesson.ipynb"
    nbformat.write(new_notebook(cells=[new_code_cell("print(6 * 7)") for _ in range(2)]), path)
    main(["run", str(path)])
    path.write_text(path.read_text("utf-8").replace('"42\\n"', '"43\\n"', 1), "utf-8")
    command = [sys.executable, "-m", "pytest", "--nbval", "-q", path.name]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert "1 failed, 1 passed" in result.stdout


def test_the_tests_do_not_read_a_persons_own_ipython_profile(tmp_path, monkeypatch):
    path = tmp_path / "lesson.ipynb"
    nbformat.write(new_notebook(cells=[new_code_cell("import numpy\nnumpy.ones(1) / 3")]), path)
    main(["run", str(path)])
    (startup := tmp_path / "profile_default/startup/mine.py").parent.mkdir(parents=True)
    startup.write_text("import numpy; numpy.set_printoptions(precision=2)", "utf-8")
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    monkeypatch.setenv("PYTHONSTARTUP", str(startup))
    command = [sys.executable, "-m", "pytest", "--nbval", "-q", path.name]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 1
    shutil.copy(NOTEBOOKS.with_name("conftest.py"), tmp_path)
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 0


def test_a_case_study_is_skipped_without_its_data(tmp_path, monkeypatch):
    monkeypatch.setenv("PSC_DATA_DIR", str(tmp_path))
    reasons = {
        path.parent.name: publishing.reason_to_skip(path) for path in publishing.find(NOTEBOOKS)
    }
    assert reasons["notebooks"] is None
    assert "python -m psc.course data" in reasons["case_studies"]


def test_a_malformed_version_number_is_named(tmp_path):
    path = tmp_path / "lesson.ipynb"
    path.write_text('{"cells": [], "metadata": {}, "nbformat": 4.0, "nbformat_minor": 5}')
    with pytest.raises(ValueError, match="lesson.ipynb.*nbformat_minor must be whole numbers"):
        publishing.read(path)


def test_stored_figures_carry_their_alt_text_to_nbconvert(tmp_path):
    path = tmp_path / "lesson.ipynb"
    sources = {
        "Empty axes.": "from psc.course import explore, figure, slider\nfigure()[0]",
        "One panel.": "explore(lambda n: figure(n)[0], n=slider('n', 1, 2, 1))",
    }
    cells = [
        new_code_cell(source, metadata={"mystnb": {"image": {"alt": alt}}})
        for alt, source in sources.items()
    ]
    nbformat.write(new_notebook(cells=cells), path)
    main(["run", str(path)])
    html, _ = HTMLExporter(template_name="classic").from_notebook_node(publishing.read(path))
    assert [alt for alt in sources if f'alt="{alt}"' not in html] == []


def test_a_lost_file_costs_only_its_own_data_set(monkeypatch, capsys):
    def fetch(dataset):
        if dataset == "weizmann":
            raise OSError("Could not download mask.mat")
        return ["a file"]

    monkeypatch.setattr("psc.course.__main__.fetch", fetch)
    with pytest.raises(SystemExit, match="1 of 6 data sets are incomplete: weizmann. "):
        main(["data"])
    printed = capsys.readouterr()
    assert printed.out.count("1 file(s)") == 5 and "weizmann: Could not download" in printed.err
