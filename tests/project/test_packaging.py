import os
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

ROOT = Path(__file__).parents[2]


def test_conda_and_binder_install_the_course_at_its_pins_on_one_python():
    here, binder = (
        yaml.safe_load((ROOT / name).read_text())["dependencies"]
        for name in ("environment.yml", "binder/environment.yml")
    )
    assert here == [*binder, {"pip": ["--constraint constraints.txt", "--editable .[course]"]}]
    assert binder[0] in ("python=3.11", "python=3.12", "python=3.13")
    assert (
        '--constraint constraints.txt ".[course]" notebook'
        in (ROOT / "binder/postBuild").read_text()
    )
    assert "notebook" in pins()


def test_both_launchers_open_a_lesson_that_exists():
    for launcher in ("Makefile", "binder/postBuild"):
        assert "/lab/tree/notebooks/00_start_here.ipynb" in (ROOT / launcher).read_text()
    assert (ROOT / "notebooks/00_start_here.ipynb").exists()


def pins(**machine):
    """The version of each package that constraints.txt asks for, on this machine or another."""
    lines = (ROOT / "constraints.txt").read_text().splitlines()
    versions = {}
    for pin in (Requirement(line) for line in lines if not line.startswith("#")):
        [exact] = pin.specifier  # an option, a path or an address would have failed by now
        assert exact.operator == "=="
        if pin.marker is None or pin.marker.evaluate(machine):
            versions[canonicalize_name(pin.name)] = exact.version
    return versions


def test_every_requirement_has_a_pin_within_its_range():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    lines = sum(project["optional-dependencies"].values(), project["dependencies"])
    versions = pins()
    for wanted in (Requirement(line) for line in lines if not line.startswith(project["name"])):
        pinned = versions.get(canonicalize_name(wanted.name))
        assert pinned and pinned in wanted.specifier, f"{wanted}: run `make pins UPGRADE=`"


@pytest.mark.parametrize("chip", ["arm64", "x86_64"])
def test_a_macs_pins_keep_to_the_releases_that_have_wheels(chip):
    mac = {"sys_platform": "darwin", "platform_machine": chip}
    lines = [line.split("#")[0] for line in (ROOT / ".ci/wheels.txt").read_text().splitlines()]
    limits = [r for r in map(Requirement, filter(None, lines)) if r.marker.evaluate(mac)]
    assert limits and all(pins(**mac)[limit.name] in limit.specifier for limit in limits)


def test_the_tests_run_on_the_pinned_versions():
    # The first on the path counts: setuptools, which nbgrader imports, appends its own copies.
    found = reversed(list(metadata.distributions()))
    installed = {canonicalize_name(d.name): d.version for d in found}
    versions = pins()
    assert {name: installed.get(name) for name in versions} == versions


def test_the_workflow_fits_the_schema_of_github_actions():
    [workflow] = (ROOT / ".github/workflows").iterdir()
    command = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "github-workflows"]
    result = subprocess.run([*command, workflow], capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr


def make(folder, *arguments, path):
    command = [shutil.which("make"), "--file", ROOT / "Makefile", *arguments]
    return subprocess.run(command, cwd=folder, env={"PATH": path}, capture_output=True, text=True)


def script(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)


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


@pytest.mark.parametrize("status", [0, 1])
def test_an_install_reports_its_steps_and_counts_as_done_only_if_pip_succeeds(tmp_path, status):
    script(tmp_path / ".venv/bin/python", f'echo "$@" >asked; echo Collecting av; exit {status}')
    for name in (".venv/pyvenv.cfg", "pyproject.toml", "constraints.txt"):
        (tmp_path / name).touch()
    result = make(tmp_path, ".venv/.course", path=os.defpath)
    assert "--constraint constraints.txt" in (tmp_path / "asked").read_text()
    assert "fetching av" in result.stdout
    assert (result.returncode == 0) == (tmp_path / ".venv/.course").exists() == (status == 0)
