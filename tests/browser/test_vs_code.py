"""The figures and the mathematics in VS Code, as code-server serves it."""

import re
import shutil
from contextlib import ExitStack
from pathlib import Path

import nbformat
import pytest
import servers
from nbformat.v4 import new_markdown_cell, new_notebook
from playwright.sync_api import expect
from sampler import HEIGHT, expect_figures, expect_ink, hold

from psc.course import publishing

pytestmark = pytest.mark.xdist_group("vs code")

ROOT = Path(__file__).parents[2]


@pytest.fixture
def visit(tmp_path, sampler, new_page):
    """Opens a notebook, and returns the page and the frame that holds its outputs and prose."""
    shutil.copytree(sampler, tmp_path / "course")

    def open_notebook(name, trusted=True):
        page = new_page(height=HEIGHT)
        page.goto(stack.enter_context(servers.vs_code(tmp_path, trusted)), timeout=90_000)
        expect(page.get_by_text("Replay is ready")).to_be_visible()  # sooner, it opens as JSON
        page.get_by_role("treeitem", name=name).dblclick()
        return page, page.frame_locator("iframe.webview").frame_locator("#active-frame")

    with ExitStack() as stack:
        yield open_notebook


def test_a_lesson_is_read_and_run_twice(visit):
    page, frame = visit("stored.ipynb")
    expect_figures(frame, scenes=0, notes=3)
    for last in (106, 112):
        page.get_by_role("button", name="Run All").click()
        expect(page.get_by_text(f"[{last}]")).to_be_visible()
        expect(frame.locator(".psc-scene.old")).to_have_count(0)
        expect_figures(frame, scenes=2, notes=1)
        frame.locator(".psc-scene").evaluate_all("all => all.map((s) => s.classList.add('old'))")
    hold(page, frame)


def test_a_saved_figure_is_held_in_both_themes(visit):
    page, frame = visit("run.ipynb")
    expect_figures(frame, scenes=2, notes=1)
    for theme in ("light", "dark"):
        page.emulate_media(color_scheme=theme)
        expect_ink(frame, theme)
    hold(page, frame)


def test_restricted_mode_shows_the_stills(visit):
    page, frame = visit("run.ipynb", trusted=False)
    expect(page.get_by_text("Restricted Mode", exact=True)).to_be_visible()
    expect_figures(frame, scenes=0, notes=0)


def test_all_mathematics_is_set(visit, tmp_path):
    texts = [path.read_text("utf-8") for path in [ROOT / "README.md", *ROOT.glob("docs/*.md")]]
    for path in publishing.find(ROOT / "notebooks"):
        texts += [c.source for c in publishing.read(path).cells if c.cell_type == "markdown"]
    prose = "\n\n".join([*(text for text in texts if "$" in text), "The end."])
    nbformat.write(new_notebook(cells=[new_markdown_cell(prose)]), tmp_path / "course/all.ipynb")

    _, frame = visit("all.ipynb")
    preview = frame.locator("#preview")
    expect(preview.get_by_text("The end.", exact=True)).to_be_attached()
    expect(preview.locator(".katex").first).to_be_attached()
    assert preview.locator(".katex-error, [mathcolor='#cc0000']").all_text_contents() == []
    preview.evaluate("all => all.querySelectorAll('.katex, code').forEach((e) => e.remove())")
    assert re.findall(r".{0,30}[$\\].{0,30}", preview.text_content()) == []
