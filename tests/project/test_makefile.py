"""How make finds a Python, installs the course, and notices an environment that has broken."""

import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path
from zipfile import ZipFile

import pytest

ROOT = Path(__file__).parents[2]
pytestmark = pytest.mark.skipif(os.name == "nt", reason="the Makefile needs a POSIX shell")


def make(folder, *arguments, path, **settings):
    command = [shutil.which("make"), "--file", ROOT / "Makefile", *arguments]
    env = {"PATH": path, **settings}
    return subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True)


def script(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{text}\n", encoding="utf-8")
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
    pip = f'echo "$@" >asked; echo Collecting av; exit {status}'
    script(tmp_path / ".venv/bin/python", f'[ "$1" = -c ] && exit; {pip}')
    script(tmp_path / ".venv/bin/pip", "")
    for name in (".venv/pyvenv.cfg", "pyproject.toml", "constraints.txt"):
        (tmp_path / name).touch()
    result = make(tmp_path, ".venv/.course", path=os.defpath)
    asked = (tmp_path / "asked").read_text(encoding="utf-8")
    assert asked.startswith("binder/plain_pip.py") and "--constraint constraints.txt" in asked
    assert "fetching av" in result.stdout
    assert (result.returncode == 0) == (tmp_path / ".venv/.course").exists() == (status == 0)


@pytest.fixture
def clone(tmp_path):
    """A real environment, in which a psc that does nothing is installed as an editable one is."""
    clone = tmp_path / "my course"
    venv.create(clone / ".venv", symlinks=True, with_pip=True)
    (clone / "psc").mkdir()
    [packages] = clone.glob(".venv/lib/*/site-packages")
    (packages / "psc.pth").write_text(str(clone), encoding="utf-8")
    for name in ("psc/__init__.py", "psc/course.py", "pyproject.toml", "constraints.txt"):
        (clone / name).touch()
    (clone / ".venv/.course").touch()
    return clone


def test_an_environment_that_has_moved_or_lost_its_python_is_named_with_the_cure(clone):
    def fault(folder):
        result = make(folder, "data", path=os.defpath)
        assert (result.returncode != 0) == ('rm -rf ".venv"' in result.stdout)
        return result.stdout if result.returncode else None

    (shortcut := clone.with_name("shortcut")).symlink_to(clone)
    assert fault(clone) is fault(shortcut) is None
    assert "another copy" in fault(shutil.copytree(clone, clone.with_name("copy"), symlinks=True))
    assert "moved or renamed" in fault(renamed := clone.rename(clone.with_name("renamed")))
    assert fault(renamed.rename(clone)) is None

    [library] = clone.glob(".venv/lib/python*")
    (clone / "psc").rename(library / "site-packages/psc")  # as `pip install .` leaves it
    assert fault(clone) is None
    library.rename(library.with_name("python3.1"))  # as after an upgrade of the system's python3
    assert "lost its Python" in fault(clone)
    library.with_name("python3.1").rename(library)
    (clone / ".venv/bin/python").unlink()
    assert "lost its Python" in fault(clone)


def test_commands_do_not_get_a_persons_own_settings_for_python_and_ipython(clone):
    (clone / "psc/course.py").write_text("import os; print(os.environ)", encoding="utf-8")
    own = dict.fromkeys(["PYTHONPATH", "PYTHONSTARTUP", "PYTHONHOME", "IPYTHONDIR"], "my-own")
    result = make(clone, "data", path=os.defpath, PSC_DATA_DIR="my-data", **own)
    assert "my-data" in result.stdout and "my-own" not in result.stdout
    assert str(clone / ".venv/ipython") in result.stdout


def test_pip_installs_into_the_environment_from_where_a_persons_settings_say(clone, tmp_path):
    (wheels := tmp_path / "wheels").mkdir()
    with ZipFile(wheels / "tiny-1-py3-none-any.whl", "w") as wheel:
        wheel.writestr("tiny.py", "")
        wheel.writestr("tiny-1.dist-info/METADATA", "Metadata-Version: 2.1\nName: tiny\nVersion: 1")
        wheel.writestr("tiny-1.dist-info/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true")
        wheel.writestr("tiny-1.dist-info/RECORD", "")
    settings = (
        f"[global]\nquiet = 1\nno-index = true\n[install]\nuser = true\nfind-links = {wheels}"
    )
    (tmp_path / "pip").mkdir()
    (tmp_path / "pip/pip.conf").write_text(settings, encoding="utf-8")
    own = {"PIP_CONFIG_FILE": tmp_path / "pip/pip.conf", "XDG_CONFIG_HOME": tmp_path}
    own |= {"PIP_TARGET": tmp_path / "elsewhere"}
    python = clone / ".venv/bin/python"
    install = [python, "-m", "pip", "install", "tiny"]
    assert subprocess.run(install, env=own, capture_output=True).returncode != 0
    subprocess.run([python, ROOT / "binder/plain_pip.py", *install], env=own, check=True)
    assert list(clone.glob(".venv/lib/*/site-packages/tiny.py"))
