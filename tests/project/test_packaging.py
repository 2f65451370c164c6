import re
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


def test_the_workflow_keeps_the_data_and_fails_after_publishing_without_some():
    jobs = yaml.safe_load(read(".github/workflows/test-and-publish.yml"))["jobs"]
    steps = jobs["test"]["steps"]
    [at] = [i for i, step in enumerate(steps) if step.get("run") == "make data"]
    for step, action in [(steps[at - 1], "restore"), (steps[at + 1], "save")]:
        assert step["uses"].startswith(f"actions/cache/{action}@")
        assert jobs["test"]["env"]["PSC_DATA_DIR"].endswith(f"/{step['with']['path']}")
    assert f"steps.{steps[at]['id']}.outcome" in jobs["test"]["outputs"]["data"]
    last = jobs["publish"]["steps"][-1]
    assert last["if"] == "needs.test.outputs.data == 'failure'" and "exit 1" in last["run"]
