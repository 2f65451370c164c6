"""What mypy makes of a user's program."""

import inspect
import re
import subprocess
import sys
from pathlib import Path

import pytest

import psc

ROOT = Path(__file__).parents[2]
MISTAKES = [
    "psc.PSC(2, tolerance=1)",
    "psc.PSC('two')",
    "psc.PSC(2, output='vector')",
    "psc.GrassmannPSC(2, output=3)",
    "psc.GrassmannPSC(2, 'vector')",
    "psc.PSC(2).fit([]).certify([]).nothing",
    "psc.frames.from_video([]).nothing",
    "psc.frames.from_video([], return_starts=True).shape",
    "psc.frames.from_shapes(points=[])",
]
SOUND = [
    "psc.GrassmannPSC(2, output='vector', tol=1).fit([]).transform([]).shape",
    "psc.PSC(2).fit([]).score([]) + psc.PSC(2).mse_",
    "psc.frames.from_video([], return_starts=True)[1].shape",
    "psc.frames.from_video([], return_starts=bool(1))",
]


def public_functions():
    """Code that names each public function, and each method that psc itself defines."""
    for module in (psc, psc.frames, psc.datasets):
        names = [name for name in module.__all__ if inspect.isfunction(getattr(module, name))]
        yield from (f"{module.__name__}.{name}" for name in names)
    for kind in (psc.PSC, psc.GrassmannPSC):
        for name, method in inspect.getmembers(kind, inspect.isfunction):
            if not name.startswith("_") and method.__module__.startswith("psc."):
                yield f"psc.{kind.__name__}(2).{name}"


REVEALS = [f"reveal_type({function})" for function in public_functions()]


@pytest.fixture(scope="module")
def said(tmp_path_factory):
    """What mypy says of each line."""
    lines = ["import psc", *MISTAKES, *SOUND, *REVEALS]
    program = tmp_path_factory.mktemp("types") / "user.py"
    program.write_text("\n".join(lines), encoding="utf-8")
    command = [sys.executable, "-m", "mypy", "--follow-imports=silent", str(program)]
    output = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout
    found = dict.fromkeys(lines, "")
    for number, text in re.findall(r"user\.py:(\d+): (.*)", output):
        found[lines[int(number) - 1]] += text
    return found


def test_mistakes_are_caught_and_sound_calls_are_not(said):
    assert [line for line in said if "error:" in said[line]] == MISTAKES


def test_what_every_public_function_returns_is_known(said):
    assert len(REVEALS) > 50
    vague = [line for line in REVEALS if "def (" not in said[line] or "-> Any" in said[line]]
    assert vague == []
