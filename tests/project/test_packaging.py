import os
import re
import shutil
import subprocess
import sys
import tomllib
from importlib import metadata
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import psc

ROOT = Path(__file__).parents[2]
needs_make = pytest.mark.skipif(os.name == "nt", reason="the Makefile needs a POSIX shell")


def read(name):
    return (ROOT / name).read_text(encoding="utf-8")


def requirements(name):
    lines = (line.split("#")[0] for line in read(name).splitlines())
    return [Requirement(line) for line in lines if line]


def test_conda_and_binder_install_the_course_at_its_pins_on_one_python():
    here, binder = (
        yaml.safe_load(read(name))["dependencies"]
        for name in ("environment.yml", "binder/environment.yml")
    )
    assert here == [*binder, {"pip": ["--constraint constraints.txt", "--editable .[course]"]}]
    assert binder[0] in ("python=3.11", "python=3.12", "python=3.13")
    assert '--constraint constraints.txt ".[course]" notebook' in read("binder/postBuild")
    assert "notebook" in pins()


def test_both_launchers_open_a_lesson_that_exists():
    for launcher in ("Makefile", "binder/postBuild"):
        assert "/lab/tree/notebooks/00_start_here.ipynb" in read(launcher)
    assert (ROOT / "notebooks/00_start_here.ipynb").exists()


def test_the_manual_says_what_to_do_without_each_make_target():
    [targets] = re.findall(r"^\.PHONY: (.*)", read("Makefile"), re.M)
    assert set(targets.split()) == set(re.findall(r"`make ([a-z-]+)", read("docs/running.md")))


def pins(**machine):
    """The version of each package that constraints.txt asks for, on this machine or another."""
    versions = {}
    for pin in requirements("constraints.txt"):
        [exact] = pin.specifier  # an option, a path or an address would have failed by now
        assert exact.operator == "=="
        if pin.marker is None or pin.marker.evaluate(machine):
            versions[canonicalize_name(pin.name)] = exact.version
    return versions


def declared(*extras, **machine):
    """What pyproject.toml asks of a machine, with these extras or else with all."""
    project = tomllib.loads(read("pyproject.toml"))["project"]
    optional = project["optional-dependencies"]
    lines = sum((optional[extra] for extra in extras or optional), project["dependencies"])
    wanted = [Requirement(line) for line in lines if not line.startswith(project["name"])]
    return [r for r in wanted if r.marker is None or r.marker.evaluate(machine)]


def test_every_requirement_has_a_pin_within_its_range():
    versions = pins()
    for wanted in declared():
        pinned = versions.get(canonicalize_name(wanted.name))
        assert pinned and pinned in wanted.specifier, f"{wanted}: run `make pins UPGRADE=`"


def test_the_course_accepts_colabs_versions_and_still_brings_jupyterlab():
    colab = {pin.name: next(iter(pin.specifier)).version for pin in requirements(".ci/colab.txt")}
    wanted = {r.name: r.specifier for r in declared("course")}
    assert {"ipywidgets", "numpy"} <= wanted.keys() & colab.keys() and "jupyterlab" in wanted
    assert [name for name in wanted if name in colab and colab[name] not in wanted[name]] == []


@pytest.mark.parametrize(
    ("system", "chip"), [("darwin", "arm64"), ("darwin", "x86_64"), ("win32", "ARM64")]
)
def test_a_machines_pins_keep_to_the_releases_that_have_wheels(system, chip):
    machine = {"sys_platform": system, "platform_machine": chip}
    limits = [r for r in requirements(".ci/wheels.txt") if r.marker.evaluate(machine)]
    assert limits and all(pins(**machine)[limit.name] in limit.specifier for limit in limits)


@pytest.mark.parametrize(
    ("system", "chip", "has_wheel"),
    [("win32", "ARM64", False), ("win32", "AMD64", True), ("darwin", "arm64", True)],
)
def test_ripser_is_asked_for_only_where_it_has_a_wheel(system, chip, has_wheel):
    wanted = declared("course", sys_platform=system, platform_machine=chip)
    assert ("ripser" in {r.name for r in wanted}) == has_wheel


def test_the_tests_run_on_the_pinned_versions():
    # The first on the path counts: setuptools, which nbgrader imports, appends its own copies.
    found = reversed(list(metadata.distributions()))
    installed = {canonicalize_name(d.name): d.version for d in found}
    versions, for_the_browser = pins(), {"ipython-genutils", "nbclassic", "nest-asyncio"}
    assert versions.keys() - installed.keys() <= for_the_browser
    assert {name: installed.get(name, pin) for name, pin in versions.items()} == versions


def assert_fits_schema(path, schema):
    command = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", schema, path]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr


def test_the_workflow_fits_the_schema_of_github_actions():
    [workflow] = (ROOT / ".github/workflows").iterdir()
    assert_fits_schema(workflow, "github-workflows")


def test_the_citation_file_is_valid_and_has_todays_version():
    assert_fits_schema(ROOT / "CITATION.cff", "citation-file-format")
    citation = yaml.safe_load(read("CITATION.cff"))
    assert citation["version"] == psc.__version__
    assert f"psc {psc.__version__}" in read("docs/citing.md")
    assert citation["references"][0]["doi"] in read("docs/citing.md")


def make(folder, *arguments, path):
    command = [shutil.which("make"), "--file", ROOT / "Makefile", *arguments]
    return subprocess.run(command, cwd=folder, env={"PATH": path}, capture_output=True, text=True)


def script(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{text}\n", encoding="utf-8")
    path.chmod(0o755)


@needs_make
@pytest.mark.parametrize(
    ("minors", "chosen"),
    [
        ({"python3": 11, "python3.13": 13}, "python3"),
        ({"python3": 9, "python3.12": 12}, "python3.12"),
        ({"python3": 14, "python3.13": 13}, "python3.13"),
        ({"python3": 14}, "python3"),
        ({"python3": 10, "python": 15}, None),
    ],
)
def test_make_finds_a_suitable_python(tmp_path, minors, chosen):
    for name, minor in minors.items():
        pose = f"import ensurepip, sys; sys.version_info = (3, {minor})"
        script(
            tmp_path / "bin" / name,
            f'case $1 in -c) "{sys.executable}" -c "{pose}; $2";; -m) echo "ran {name}.";; esac',
        )
    result = make(tmp_path, ".venv/pyvenv.cfg", path=str(tmp_path / "bin"))
    assert (result.returncode == 0) == bool(chosen)
    assert (f"ran {chosen}." if chosen else "needs Python 3.11 to 3.14") in result.stdout


@needs_make
@pytest.mark.parametrize("status", [0, 1])
def test_an_install_reports_its_steps_and_counts_as_done_only_if_pip_succeeds(tmp_path, status):
    script(tmp_path / ".venv/bin/python", f'echo "$@" >asked; echo Collecting av; exit {status}')
    for name in (".venv/pyvenv.cfg", "pyproject.toml", "constraints.txt"):
        (tmp_path / name).touch()
    result = make(tmp_path, ".venv/.course", path=os.defpath)
    assert "--constraint constraints.txt" in (tmp_path / "asked").read_text(encoding="utf-8")
    assert "fetching av" in result.stdout
    assert (result.returncode == 0) == (tmp_path / ".venv/.course").exists() == (status == 0)
