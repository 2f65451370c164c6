"""The direction of imports, as docs/architecture.md gives it."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter
from importlib import import_module
from pathlib import Path

from psc.course.exercises import EXERCISES

ROOT = Path(__file__).parents[2]
FILES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in (ROOT / "psc").rglob("*.py")
}
LAYERS = {"_kernels": 0, "_data": 1, "_method": 2, "course": 4}  # the public interface is 3


def imports(module):
    """The modules of psc that this one imports, inside functions too."""
    names = set()
    for node in ast.walk(ast.parse(FILES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{module} has a relative import"
            inner = (f"{node.module}.{alias.name}" for alias in node.names)
            names |= {name if name in FILES else node.module for name in inner}
    return names & FILES.keys()


def layer(module):
    return LAYERS.get(f"{module}.".split(".")[1], 3)


def test_imports_point_down_only():
    assert [(a, b) for a in FILES for b in imports(a) if layer(b) > layer(a)] == []


def test_there_are_no_import_circles():
    order = list(TopologicalSorter({module: imports(module) for module in FILES}).static_order())
    assert order.index("psc._method.descent") < order.index("psc._method.algorithm")


def test_the_check_for_an_exercise_is_in_the_file_that_its_number_names():
    for number in EXERCISES:
        part = number.split(".")[0]
        name = f"lesson_{part:0>2}" if part.isdigit() else f"case_{part.lower()}"
        assert number in import_module(f"psc.course.exercises.{name}").EXERCISES


def test_the_course_styles_its_own_figures_and_no_others():
    code = """
import matplotlib as mpl
from matplotlib.colors import to_hex
before = mpl.rcParams.copy()
from psc.course import figure, plots
fig, ax = figure()
dots = ax.scatter([0], [0], color="C1", label="dots")
assert to_hex(dots.get_facecolor()[0]) == "#e69f00" and not ax.spines["top"].get_visible()
assert ax.plot([0, 1])[0].get_color() == "#0072B2" and not ax.legend().get_frame_on()
fig._repr_png_()
assert mpl.rcParams.copy() == before
"""
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
