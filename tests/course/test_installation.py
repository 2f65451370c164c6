"""Lesson 00's check of the installed packages."""

from importlib import metadata

import pytest

from psc.course import installation


def pose(folder, name, version, *lines):
    (info := folder / f"{name}-{version}.dist-info").mkdir()
    text = "\n".join([f"Name: {name}", f"Version: {version}", *lines])
    (info / "METADATA").write_text(text, encoding="utf-8")


@pytest.mark.parametrize(
    ("name", "version", "age", "bound"),
    [
        ("numpy", "1.26.4", "old", ">=2.0"),
        ("numpy", "2.4.0", "new", "<2.4"),
        ("matplotlib", "3.8.0rc1", "old", ">=3.9"),
    ],
)
def test_a_package_that_comes_first_on_the_path_is_named_with_its_place(
    tmp_path, monkeypatch, name, version, age, bound
):
    pose(tmp_path, name, version)
    monkeypatch.syspath_prepend(tmp_path)
    assert installation.report() == (
        f"Too {age}: {name} {version}, in {tmp_path}. The course needs {name}{bound}."
    )


def test_only_what_the_course_needs_is_missed(tmp_path, monkeypatch):
    needs = ["absent-a", "absent-a<2; extra == 'course'", "absent-b; extra == 'course'"]
    needs += ["absent-c; extra == 'site'", "numpy>=1"]
    pose(tmp_path, "principal_stiefel_coordinates", "9", *(f"Requires-Dist: {n}" for n in needs))
    monkeypatch.syspath_prepend(tmp_path)
    assert installation.report() == "Missing: absent-a\nMissing: absent-b"


def test_a_psc_that_is_only_on_the_path_is_told_how_to_install(monkeypatch):
    monkeypatch.setattr(metadata.Distribution, "discover", lambda **_: iter([]))
    assert 'pip install ".[course]"' in installation.report()
