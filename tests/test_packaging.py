import tomllib
from pathlib import Path

import yaml
from packaging.requirements import Requirement

ROOT = Path(__file__).parents[1]


def constraints(lines):
    merged = {}
    for requirement in map(Requirement, lines):
        merged.setdefault(requirement.name, set()).update(map(str, requirement.specifier))
    return merged


def test_binder_has_an_equal_copy_of_the_environment():
    assert (ROOT / "binder/environment.yml").read_bytes() == (ROOT / "environment.yml").read_bytes()


def test_environment_agrees_with_pyproject():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    python, pip, *conda, extra = yaml.safe_load((ROOT / "environment.yml").read_text())[
        "dependencies"
    ]
    assert python in ("python=3.11", "python=3.12", "python=3.13")
    assert pip == "pip"
    wanted = project["dependencies"] + project["optional-dependencies"]["course"]
    assert constraints(conda + extra["pip"]) == constraints(wanted)


def test_both_launchers_open_a_lesson_that_exists():
    for launcher in ("Makefile", "binder/postBuild"):
        assert "/lab/tree/notebooks/00_start_here.ipynb" in (ROOT / launcher).read_text()
    assert (ROOT / "notebooks/00_start_here.ipynb").exists()
