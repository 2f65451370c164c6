import re
from pathlib import Path

import pytest
from menus import choose
from playwright.sync_api import expect
from scenes import Scene, assert_fit

from psc.course import publishing

pytestmark = pytest.mark.xdist_group("lab")  # two servers that start together may want one port

FOLDER = Path(__file__).parents[2] / "notebooks"
each_notebook = pytest.mark.parametrize("path", publishing.find(FOLDER), ids=lambda p: p.stem)


def stored_pictures(path):
    outputs = [o for cell in publishing.read(path).cells for o in cell.get("outputs", [])]
    return sum("image/png" in output.get("data", {}) for output in outputs)


def run_all(page):
    expect(page.get_by_text("| Idle")).to_be_visible()
    choose(page, "Run", "Run All Cells")


def test_make_lab_opens_on_the_course_with_no_prompt(lab, page):
    page.goto(lab())
    expect(page.get_by_role("heading", name="Start here")).to_be_visible()
    expect(page.get_by_text("| Idle")).to_be_visible()
    page.wait_for_timeout(2000)
    assert page.locator(".jp-Dialog, .Toastify__toast").all_inner_texts() == []


def test_a_learner_runs_the_tour(fresh_lab, page):
    page.goto(fresh_lab("01_tour.ipynb"))
    run_all(page)

    cells = publishing.read(FOLDER / "01_tour.ipynb").cells
    code = [cell for cell in cells if cell.cell_type == "code"]
    widgets = sum("explore(" in cell.source for cell in code)
    checks = sum("check" in cell.metadata.get("tags", []) for cell in code)
    pictures = page.locator("img.widget-image")
    expect(pictures).to_have_count(widgets)
    expect(page.get_by_text("Not attempted yet")).to_have_count(checks)
    expect(page.locator(".jp-OutputArea img")).to_have_count(
        stored_pictures(FOLDER / "01_tour.ipynb")
    )
    expect(page.locator("[data-mime-type='application/vnd.jupyter.stderr']")).to_have_count(0)

    expect(page.get_by_text("This is a still")).to_have_count(0)
    widget = page.locator(".jp-OutputArea", has=page.locator(".noUi-target")).first
    picture = widget.locator("img.widget-image")
    before, address = picture.screenshot(), picture.get_attribute("src")
    widget.locator(".noUi-target").first.click()
    expect(picture).not_to_have_attribute("src", address)
    assert picture.screenshot() != before
    expect(pictures).to_have_count(widgets)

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


@pytest.mark.parametrize("make", [True, False], ids=["make lab", "jupyter lab"])
def test_a_learner_comes_back_the_next_day(own_lab, new_page, make):
    (folder, start), name = own_lab, "05_equivariance.ipynb"
    stored = (folder / name).read_bytes()
    with start(make) as address:
        page = new_page()
        page.goto(address(name))
        run_all(page)
        expect(page.locator("img.widget-image")).to_have_count(1)
        expect(page.get_by_text("Not attempted yet")).to_have_count(4)
        expect(page.locator(".jp-InputPrompt", has_text="*")).to_have_count(0)
        page.keyboard.press("ControlOrMeta+s")
        expect(page.get_by_text("Saving completed")).to_be_visible()
        page.close()
    assert (folder / name).read_bytes() != stored

    with start(make) as address:
        page = new_page()
        page.goto(address(name))
        expect(page.get_by_text("| Idle")).to_be_visible()
        cell = page.locator(".jp-CodeCell", has_text="def turn_basis")
        expect(cell.locator(".jp-RenderedImage img")).to_be_visible()
        expect(cell.get_by_text("This is a still. It moves in a running notebook")).to_be_visible()
        expect(page.get_by_text(re.compile("Error displaying|Loading widget"))).to_have_count(0)

        scene = Scene(page)  # it needs no kernel, so it is alive already
        scene.tap(4)
        assert scene.numbers()["PCA's plane (dashed) has tilted"] > [30]

        run_all(page)
        expect(cell.locator(".noUi-target")).to_be_visible()
        expect(page.get_by_text("This is a still")).to_have_count(0)


def test_a_figure_is_held_in_jupyterlab_by_pointer_and_by_keyboard(fresh_lab, page):
    page.goto(fresh_lab("00_start_here.ipynb"))
    run_all(page)
    expect(page.locator(".psc-scene")).to_be_visible()
    expect(page.locator(".jp-InputPrompt", has_text="*")).to_have_count(0)  # outputs move the page
    scene = Scene(page)
    start = scene.numbers()
    scene.drag(0, 60, 50)
    dragged = scene.numbers()
    scene.press(3, "Shift+ArrowDown", "Shift+ArrowRight")
    assert start != dragged != scene.numbers()
    cells = page.locator(".jp-Cell").count()
    scene.press(3, "Delete")
    assert scene.numbers()["points"] == [11] and page.locator(".jp-Cell").count() == cells
    assert_fit(scene)

    page.keyboard.press("ControlOrMeta+s")
    expect(page.get_by_text("Saving completed")).to_be_visible()
    page.keyboard.press("Escape")
    cell = page.locator(".jp-CodeCell", has=scene.root)
    expect(cell).to_be_focused()
    page.keyboard.press("b")  # the editor's keys are back: this one adds a cell
    expect(page.locator(".jp-Cell")).to_have_count(cells + 1)

    scene.press(0, "Shift+Enter")  # it runs the figure's cell again, and goes on
    expect(cell.locator(".jp-InputPrompt")).to_have_text("[5]:")


def test_a_learner_strays_with_a_slider_and_an_assert(fresh_lab, page):
    page.goto(fresh_lab("00_start_here.ipynb"))
    expect(page.get_by_text("| Idle")).to_be_visible()
    cell = page.locator(".jp-CodeCell").first
    cell.locator(".cm-content").click()
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.insert_text(
        "import matplotlib.pyplot as plt\n"
        "from psc.course import explore, slider\n"
        "def draw(a): return plt.plot([0, a])[0].figure\n"
        "display(explore(draw, a=slider('a', 0, 0.01, 0.002)))\n"
        "assert 1 > 2"
    )
    page.keyboard.press("ControlOrMeta+Enter")
    expect(cell.get_by_text("you have changed something that the text relies on")).to_be_visible()
    expect(cell.locator(".widget-readout")).to_have_text("0.0020")
    picture = cell.locator(".jp-OutputArea img")
    before = picture.get_attribute("src")
    cell.locator(".noUi-handle").press("ArrowRight")
    expect(cell.locator(".widget-readout")).to_have_text("0.0021")
    expect(picture).not_to_have_attribute("src", before)
    expect(picture).to_have_count(1)

    page.keyboard.press("ControlOrMeta+s")
    expect(page.get_by_text("Saving completed")).to_be_visible()
    page.keyboard.press("Escape")
    expect(cell).to_be_focused()


@each_notebook
def test_stored_notebook_renders_in_jupyterlab(lab, page, path):
    page.goto(lab(path.relative_to(FOLDER).as_posix()))
    prose = page.locator(".jp-RenderedMarkdown")
    expect(prose.last).to_contain_text("Next:")
    expect(page.locator(".jp-OutputArea img")).to_have_count(stored_pictures(path))
    expect(prose.filter(has_text="$")).to_have_count(0)
    expect(page.locator("mjx-merror, details[open]")).to_have_count(0)
    expect(page.get_by_text("Error displaying widget")).to_have_count(0)
    choose(page, "Kernel", "Shut Down Kernel")
