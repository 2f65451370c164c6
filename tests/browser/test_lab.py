from pathlib import Path

import pytest
from nbconvert import HTMLExporter
from playwright.sync_api import expect

from psc.course import publishing

FOLDER = Path(__file__).parents[2] / "notebooks"
each_notebook = pytest.mark.parametrize("path", publishing.find(FOLDER), ids=lambda p: p.stem)


def stored_pictures(path):
    outputs = [o for cell in publishing.read(path).cells for o in cell.get("outputs", [])]
    return sum("image/png" in output.get("data", {}) for output in outputs)


def test_a_learner_runs_the_tour(lab, page):
    page.goto(lab("01_tour.ipynb"))
    expect(page.get_by_text("| Idle")).to_be_visible()
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator(".lm-Menu").get_by_text("Run All Cells", exact=True).click()

    picture = page.locator("img.widget-image")
    expect(picture).to_have_count(1)
    expect(page.get_by_text("Not attempted yet")).to_have_count(4)
    expect(page.locator(".jp-OutputArea img")).to_have_count(
        stored_pictures(FOLDER / "01_tour.ipynb")
    )
    expect(page.locator("[data-mime-type='application/vnd.jupyter.stderr']")).to_have_count(0)

    before, address = picture.screenshot(), picture.get_attribute("src")
    page.locator(".noUi-target").click()
    expect(picture).not_to_have_attribute("src", address)
    assert picture.screenshot() != before
    expect(picture).to_have_count(1)

    page.locator(".jp-CodeCell .cm-content", has_text="def stored_numbers").click()
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.insert_text("def stored_numbers(m, N, n, k): return m * n * k + N * n")
    page.keyboard.press("Shift+Enter")
    page.locator(".jp-CodeCell .cm-content", has_text='check("1.1"').click()
    page.keyboard.press("Shift+Enter")
    expect(page.get_by_text("Right. Well done.")).to_be_visible()

    solution = page.locator("details", has_text="Solution").first
    expect(solution.locator("pre")).to_be_hidden()
    solution.locator("summary").click()
    expect(solution.locator("pre")).to_be_visible()


@each_notebook
def test_stored_notebook_renders_in_jupyterlab(lab, page, path):
    page.goto(lab(path.relative_to(FOLDER).as_posix()))
    prose = page.locator(".jp-RenderedMarkdown")
    expect(prose.last).to_contain_text("Next:")
    expect(page.locator(".jp-OutputArea img")).to_have_count(stored_pictures(path))
    expect(prose.filter(has_text="$")).to_have_count(0)
    expect(page.locator("mjx-merror, details[open]")).to_have_count(0)
    expect(page.get_by_text("Error displaying widget")).to_have_count(0)
    page.get_by_role("menuitem", name="Kernel", exact=True).click()
    page.locator(".lm-Menu").get_by_text("Shut Down Kernel", exact=True).click()


@each_notebook
def test_static_html_has_every_figure_and_folded_solutions(page, path):
    page.set_content(HTMLExporter().from_notebook_node(publishing.read(path))[0])
    expect(page.locator(".jp-OutputArea img")).to_have_count(stored_pictures(path))
    code = page.locator("details pre")
    assert code.count() > 0
    assert not any(block.is_visible() for block in code.all())
    assert "```" not in page.locator("body").text_content()
