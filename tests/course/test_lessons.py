"""What nbval does not see: the folded solutions, the widgets' callbacks and the stored files."""

import base64
import io
import itertools
import re
import warnings
from pathlib import Path

import matplotlib.style
import numpy as np
import pytest
from matplotlib.image import imread

from psc.course import publishing
from psc.course.exercises import EXERCISES
from psc.course.figures import sliders
from psc.course.figures.outputs import SCRIPT, WIDGET_VIEW

ROOT = Path(__file__).parents[2]
NOTEBOOKS = publishing.find(ROOT / "notebooks")
STRANGE = ["ggplot", "seaborn-v0_8-poster", "dark_background", {"path.sketch": (1, 100, 2)}]
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
each_page = pytest.mark.parametrize(
    "path",
    [*NOTEBOOKS, *sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/*.md"))],
    ids=lambda p: p.stem,
)


def tagged(path, tag):
    return [c for c in publishing.read(path).cells if tag in c.metadata.get("tags", [])]


def exercise_name(cell):
    return re.match(r'check\("([^"]+)"', cell.source)[1]


def figures(path, text="<Figure"):
    """The stored pictures of each cell that has any, by the cell's index."""
    found = {}
    for index, cell in enumerate(publishing.read(path).cells):
        for data in (output.get("data", {}) for output in cell.get("outputs", [])):
            if data.get("text/plain", "").startswith(text):
                found.setdefault(index, []).append(base64.b64decode(data["image/png"]))
    return found


def is_blank(png):
    """Whether a picture has one colour, or all but: bare axes put ink on 2% of it."""
    pixels = (imread(io.BytesIO(png))[:, :, :3] * 255).astype(int) @ [1, 256, 65536]
    return np.unique(pixels, return_counts=True)[1].max() > 0.975 * pixels.size


@pytest.fixture(scope="module", params=NOTEBOOKS, ids=lambda path: path.stem)
def lesson(request):
    """A lesson run as by a learner who types in each solution: its verdicts and its widgets."""
    if reason := publishing.reason_to_skip(request.param):
        pytest.skip(reason)
    scope, blank, solved, explorers = {}, {}, {}, []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ResourceWarning)
        for cell in publishing.read(request.param).cells:
            tags = cell.metadata.get("tags", [])
            if "check" in tags:
                name, call = exercise_name(cell), cell.source
                blank[name] = eval(call, scope)
            elif "solution" in tags:
                exec("\n".join(re.findall(r"```python\n(.*?)```", cell.source, re.S)), scope)
                solved[name] = [eval(f"{call[:-1]}, random_state={s})", scope) for s in range(5)]
            elif cell.cell_type == "code":
                exec(cell.source, scope)
                scope["explore"] = lambda draw, **controls: explorers.append(
                    sliders.explore(draw, **controls)
                )
    assert len(explorers) == sum(map(len, figures(request.param, "<Figure with controls").values()))
    with matplotlib.style.context(STRANGE):
        changed = [e for e in explorers if e.render() != bytes(e.image.value)]
    yield blank, solved, explorers, changed
    if "workspace" in scope:
        scope["workspace"].cleanup()
    scope.clear()


def test_blanks_are_not_attempted_and_every_solution_passes(lesson):
    blank, solved, *_ = lesson
    assert blank.keys() == solved.keys()
    for name, verdicts in solved.items():
        assert blank[name].message.startswith("Not attempted"), name
        assert all(verdict.passed for verdict in verdicts), (name, verdicts)


def test_at_the_end_every_widget_still_draws_what_it_drew_under_any_style(lesson):
    assert lesson[3] == []


def test_widgets_redraw_at_their_extremes(lesson):
    explorers = lesson[2]
    for explorer in explorers:
        controls, pictures = explorer.controls.values(), set()
        ends = [getattr(c, "options", None) or (c.min, c.max) for c in controls]
        ends = [(-180, 90) if end == (-180, 180) else end for end in ends]  # a turntable's meet
        for corner in itertools.product(*ends):
            for control, value in zip(controls, corner, strict=True):
                control.value = value
                assert explorer.message.value == ""
            pictures.add(bytes(explorer.image.value))
        assert len(pictures) > 1
        assert not any(map(is_blank, pictures))


def test_each_exercise_is_set_exactly_once():
    names = [exercise_name(cell) for path in NOTEBOOKS for cell in tagged(path, "check")]
    assert sorted(names) == sorted(EXERCISES)


@each_notebook
def test_shape_of_a_lesson(path):
    cells = publishing.read(path).cells
    parts = ["exercise", "check", "hint", "solution"]
    tags = [tag for cell in cells for tag in cell.metadata.get("tags", []) if tag in parts]
    assert tags == parts * (len(tags) // 4)
    assert len(tags) // 4 >= (1 if path.stem.startswith("00") else 3)
    assert all(cell.source.startswith("<details>\n") for cell in tagged(path, "solution"))
    assert re.search(r"\*\*About \d+ minutes of reading, and \d+ of exercises", cells[0].source)
    assert "**Next:**" in cells[-1].source
    assert figures(path, "<Figure with controls") or figures(path, "<Figure to drag")


@each_notebook
def test_each_theory_lesson_sets_problems_with_a_hint_and_a_folded_proof(path):
    parts = ["problem", "problem-hint", "problem-solution"]
    cells = [c for c in publishing.read(path).cells if {*parts} & {*c.metadata.get("tags", [])}]
    letters = "abc" if re.match("0[2-7]", path.stem) else "a" * path.stem.startswith("09")
    letters += "d" * path.stem.startswith("06")
    assert [c.metadata.tags for c in cells] == [[part] for part in parts] * len(letters)
    tried = Path(__file__).with_name("test_problems.py").read_text(encoding="utf-8")
    for letter, problem, hint, proof in zip(
        letters, *(tagged(path, p) for p in parts), strict=True
    ):
        name = path.stem[1] + letter
        assert problem.source.startswith(f"### Problem {name}: ")
        assert hint.source.startswith("<details>\n<summary><b>Hint<")
        assert proof.source.startswith("<details>\n<summary><b>Solution<") and "∎" in proof.source
        assert f"def test_{name}_" in tried


@each_notebook
def test_a_kernel_without_psc_is_told_where_to_get_it(path):
    """The traceback shows this line. `pip install psc` would fetch a stranger's package."""
    code = "\n".join(c.source for c in publishing.read(path).cells if c.cell_type == "code")
    assert 'pip install ".[course]"' in re.search(r"^(import|from) psc.*", code, re.M)[0]


@each_notebook
def test_every_figure_shows_something_and_says_what(path):
    cells, drawn = publishing.read(path).cells, figures(path)
    assert drawn.keys() == {i for i, cell in enumerate(cells) if publishing.alt_text(cell)}
    for index, pictures in drawn.items():
        assert re.fullmatch(r"\S+( \S+){5,}\.", publishing.alt_text(cells[index])), index
        assert not any(map(is_blank, pictures)), index


def test_a_blank_figure_is_noticed():
    from psc.course import figure

    fig, ax = figure()
    assert is_blank(fig._repr_png_())
    ax.bar([0, 1], [1, 2])
    assert not is_blank(fig._repr_png_())
    ax.remove()
    fig.set_layout_engine("none")
    fig.add_axes((0, 0, 1, 1), facecolor="red")
    assert is_blank(fig._repr_png_())


@each_notebook
def test_code_fits_on_a_page(path):
    for cell in publishing.read(path).cells:
        fenced = re.findall(r"```python\n(.*?)```", cell.source, re.S)
        for code in [cell.source] if cell.cell_type == "code" else fenced:
            assert [line for line in code.splitlines() if len(line) > 88] == []


@each_notebook
def test_stored_outputs_are_complete_clean_and_small(path):
    notebook = publishing.read(path)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert "widgets" not in notebook.metadata
    assert path.stat().st_size < 1.5e6
    for output in (output for cell in code for output in cell.outputs):
        assert output.output_type != "error"
        assert output.get("name") != "stderr"
        assert not {WIDGET_VIEW, SCRIPT} & output.get("data", {}).keys()
        text = output.get("text") or output.data["text/plain"]
        assert not re.search(r"/(home|root|tmp|work|Users)/|site-packages|Warning|\r| at 0x", text)


def prose(path):
    """A page's Markdown, without its code."""
    if path.suffix == ".md":
        text = path.read_text(encoding="utf-8")
    else:
        text = "\n".join(c.source for c in publishing.read(path).cells if c.cell_type == "markdown")
    return re.sub(r"```.*?```|`[^`]*`", " ", text, flags=re.S)


@each_page
def test_no_formula_touches_a_letter_or_a_digit(path):
    """VS Code would leave it raw. Write $j$-th, not $j$th."""
    parts = re.split(r"(\$\$.+?\$\$|\$.+?\$)", prose(path), flags=re.S)
    marked = "$".join(parts[::2])
    assert re.findall(r".{0,20}(?:\w\$|\$\w).{0,20}", marked) == []


@each_page
def test_links_lead_somewhere(path):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", prose(path))
    assert [target for target in targets if not (path.parent / target).exists()] == []
