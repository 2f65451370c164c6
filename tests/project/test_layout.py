"""The direction of imports, as docs/architecture.md gives it."""

import ast
from graphlib import TopologicalSorter
from importlib import import_module
from pathlib import Path

import pytest

from psc.course.exercises import EXERCISES

ROOT = Path(__file__).parents[2]
FILES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in (ROOT / "psc").rglob("*.py")
}
LAYERS = [  # each may import from those before it
    "psc._kernels",
    "psc._data",
    "psc._method",
    "psc",  # the public interface
    "psc.course.rivals",
    "psc.course.figures",
    "psc.course.plots",
    "psc.course.exercises",
    "psc.course.publishing",
    "psc.course",  # its loose modules
    "psc.course.marking",
    "psc.course.__main__",
]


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
    holders = [name for name in LAYERS if f"{module}.".startswith(f"{name}.")]
    return LAYERS.index(max(holders, key=len))


def test_imports_point_down_only():
    assert [(a, b) for a in FILES for b in imports(a) if layer(b) > layer(a)] == []


def test_each_folder_of_the_course_has_its_layer_and_few_modules_are_loose():
    course = ROOT / "psc/course"
    folders = {f"psc.course.{path.parent.name}" for path in course.glob("*/__init__.py")}
    assert len(folders) == 6 and folders <= set(LAYERS)
    assert len(list(course.glob("*.py"))) <= 5


@pytest.mark.parametrize(
    ("module", "names"),
    [
        ("psc.course", "check choice draggable explore figure slider turntable"),
        ("psc.course.installation", "report"),
        ("psc.course.plots", "Globe bars"),
        ("psc.course.rivals", "ProjectorPCA circular_coordinates isomap landmarks mds"),
        ("psc.course.video", "write_video"),
        ("psc.course.marking", "configure"),
        ("_psc_jupyter", "_load_jupyter_server_extension"),
    ],
)
def test_what_released_notebooks_settings_and_servers_import_stays_where_it_is(module, names):
    assert all(callable(getattr(import_module(module), name)) for name in names.split())


def test_there_are_no_import_circles():
    order = list(TopologicalSorter({module: imports(module) for module in FILES}).static_order())
    assert order.index("psc._method.descent") < order.index("psc._method.algorithm")


def test_the_check_for_an_exercise_is_in_the_file_that_its_number_names():
    for number in EXERCISES:
        part = number.split(".")[0]
        name = f"lesson_{part:0>2}" if part.isdigit() else f"case_{part.lower()}"
        assert number in import_module(f"psc.course.exercises.{name}").EXERCISES
