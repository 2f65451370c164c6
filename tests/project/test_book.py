"""The site's builder, on a small course of its own. tests/browser has the real site."""

import json
import subprocess
from io import BytesIO
from zipfile import ZipFile

import nbformat
import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from PIL import Image

from book import ROOT, BuildError, archive, contents, grid, widgets
from book.__main__ import build
from psc.course import choice, figure, publishing, slider, turntable

ALT = 'A "line" of slope $a$, where a < 1 & *more*.'
WIDGET = """
from psc.course import choice, explore, figure, slider

def draw(a, colour):
    fig, ax = figure(size=(2, 1))
    ax.plot([0, 1], [0, a], color=colour)
    return fig

explore(draw, a=slider("a", 0.0, 0.3, 0.2, 0.1), colour=choice("colour", ["red", "blue"]))
"""


def write(path, title, *cells, **metadata):
    path.parent.mkdir(parents=True, exist_ok=True)
    cells = [new_markdown_cell(f"# {title}\n\n## Don't look\n\n[Here](#Don't-look)."), *cells]
    metadata["language_info"] = {"name": "python"}
    nbformat.write(new_notebook(cells=cells, metadata=metadata), path)


@pytest.fixture(scope="module")
def stored_cells(tmp_path_factory):
    path = tmp_path_factory.mktemp("stored") / "lesson.ipynb"
    alt = {"mystnb": {"image": {"alt": ALT}}}
    write(path, "", *(new_code_cell(code, metadata=alt) for code in [WIDGET, "figure()[0]"]))
    publishing.store_outputs(path)
    return publishing.read(path).cells[1:]


@pytest.fixture
def root(tmp_path, stored_cells, monkeypatch):
    monkeypatch.setenv("PSC_DATA_DIR", str(tmp_path / "no data"))
    write(tmp_path / "notebooks/00_first.ipynb", "00 · First", *stored_cells)
    cases = tmp_path / "notebooks/case_studies"
    write(cases / "a.ipynb", "Case study B · Later", *stored_cells, psc={"data": "weizmann"})
    write(cases / "b.ipynb", "Case study A · Sooner")
    (tmp_path / "docs").mkdir()
    for name in ("README", "docs/api", "docs/when_to_use"):
        (tmp_path / f"{name}.md").write_text("# A page\n")
    (tmp_path / "pyproject.toml").write_text("[project]\n")
    return tmp_path


def set_repository(root, address):
    (root / "pyproject.toml").write_text(f'[project.urls]\nRepository = "{address}"\n')


def test_a_course_is_built_and_a_broken_link_then_leaves_it_standing(root, capfd):
    def page(name):
        return BeautifulSoup((root / f"_site/{name}.html").read_text("utf-8"), "html.parser")

    set_repository(root, "https://github.com/OWNER/REPOSITORY.git")
    build(root)
    lesson, case = page("notebooks/00_first"), page("notebooks/case_studies/a")
    assert [image["alt"] for image in lesson.select(".cell_output img")] == [ALT, ALT]
    assert lesson.find("a", string="Run it on Binder")["href"].endswith(
        "/gh/OWNER/REPOSITORY/HEAD?urlpath=lab/tree/notebooks/00_first.ipynb"
    )
    download, repository = page("README").select(".buttons a")
    assert (root / "_site" / download["href"]).is_file()
    assert repository["href"] == "https://github.com/OWNER/REPOSITORY"
    assert "run this cell" not in lesson.text
    assert "Apache License" in (root / "_site/_static/mathjax/LICENSE").read_text("utf-8")
    assert page("index").select(".hero a[href='docs/when_to_use.html']")
    assert case.select(".cell_output img") and not case.select("figure.widget")

    widget = lesson.select_one("figure.widget")
    assert json.loads(widget["data-controls"]) == [
        {"label": "a", "kind": "slider", "values": ["0", "0.1", "0.2", "0.3"], "start": 2},
        {"label": "colour", "kind": "choice", "values": ["red", "blue"], "start": 0},
    ]
    fig, ax = figure(size=(2, 1))
    ax.plot([0, 1], [0, 0.3], color="blue")
    with Image.open(root / "_site/notebooks" / widget["data-pictures"] / "3-1.webp") as drawn:
        expected = Image.open(BytesIO(fig._repr_png_()))
        assert drawn.convert("RGB").tobytes() == expected.convert("RGB").tobytes()

    (root / "docs/glossary.md").write_text("# Terms\n\n[Gone](../notebooks/00_first.ipynb#gone)\n")
    with pytest.raises(BuildError):
        build(root)
    assert "gone" in (errors := capfd.readouterr().err) and "glossary.md:3" in errors
    assert page("notebooks/00_first") == lesson


def test_the_zip_leaves_out_what_is_not_the_courses_and_no_address_is_invented(root):
    for name in (
        "homework/grades.csv",
        "notebooks/mine.csv",
        "docs/.draft.md",
        "docs/__pycache__/a",
    ):
        (root / name).parent.mkdir(exist_ok=True)
        (root / name).touch()
    archive.write(root, contents.lessons(root), root / "files")
    with ZipFile(root / "files" / archive.ADDRESS) as zipped:
        names = {name.removeprefix("psc-course/") for name in zipped.namelist()}
    others = {name for name in names if not name.endswith(".ipynb")}
    assert others == {"README.md", "pyproject.toml", "docs/api.md", "docs/when_to_use.md"}
    assert len(names - others) == 3
    assert "http" not in "".join(archive.links("README", None))


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="this is not a clone")
def test_the_zip_has_every_file_of_the_repository_that_is_not_for_git():
    tracked = subprocess.check_output(["git", "ls-files"], cwd=ROOT, text=True).splitlines()
    zipped = archive.contents(ROOT, contents.lessons(ROOT))
    assert [name for name in tracked if ROOT / name not in zipped and name[:4] != ".git"] == []


def test_pictures_outlive_an_edit_to_the_prose_but_not_to_the_code(root):
    def draw(old, new):
        path = root / "notebooks/00_first.ipynb"
        path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")
        folder = widgets.draw_all(contents.lessons(root), root / "cache")["notebooks/00_first"]
        return folder, folder.stat().st_mtime_ns

    assert draw("First", "Second") == draw("Second", "Third")
    with pytest.raises(BuildError, match=r"(?s)00_first.ipynb.*ZeroDivisionError.*'a': 0.0"):
        draw("[0, a]", "[0, 1 / a]")


def test_case_studies_follow_the_lessons_in_the_order_of_their_letters(root):
    assert [lesson.title for lesson in contents.lessons(root)] == ["First", "Sooner", "Later"]


def test_mistakes_are_named(root):
    assert contents.repository(root) is None
    set_repository(root, "OWNER/REPOSITORY")
    with pytest.raises(BuildError, match="Repository in pyproject.toml"):
        contents.repository(root)
    with pytest.raises(BuildError, match="starts with '99'"):
        contents.select(contents.lessons(root), ["00", "99"])
    write(root / "notebooks/Untitled.ipynb", "Notes")
    with pytest.raises(BuildError, match="Untitled.ipynb must open with"):
        contents.lessons(root)


@pytest.mark.parametrize("limit", [40, 105])
def test_a_coarser_grid_keeps_the_ends_the_default_and_every_option(limit):
    live = [slider("", -180, 180, 55, 5), slider("", 0.1, 1.55, 1.0, 0.1), choice("", "xyz")]
    controls = [grid.Control.of(widget) for widget in live]
    coarse = grid.coarsen(controls, limit)
    assert limit / 2 < grid.size(coarse) <= limit
    assert {-180, 55, 180} <= set(coarse[0].values) <= set(range(-180, 181, 5))
    assert {0.1, 1.0, 1.55} <= set(coarse[1].values)
    assert coarse[2].values == ["x", "y", "z"]
    assert grid.coarsen(controls[1:], 105) == controls[1:]
    assert grid.size(grid.coarsen(controls, 1)) == 27


def test_the_coarsest_grid_has_every_stop_and_eight_different_views():
    live = [slider("", 0.0, 2.0, 1.0, 0.1, stops=[0.3, 0.7]), turntable()]
    coarse = grid.coarsen([grid.Control.of(widget) for widget in live], 1)
    assert coarse[0].values == [0, 0.3, 0.7, 1, 2]
    assert coarse[1].values == list(range(-180, 180, 45))
