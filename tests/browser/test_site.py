"""The site that `make site` built, as a reader meets it."""

import json
import re
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit
from zipfile import ZipFile

import pytest
from axe_playwright_python.sync_playwright import Axe
from bs4 import BeautifulSoup
from pages import settle, visit
from playwright.sync_api import expect
from typings import LONG, NO_NUMBERS, NUMBERS, TWO_MEANINGS

import psc
from book import contents, pictures
from psc.course import check, publishing
from psc.course.exercises import EXERCISES
from psc.course.exercises.kinds import Value

ROOT = Path(__file__).parents[2]
SITE = ROOT / "_site"
LESSONS = contents.lessons(ROOT)
DOCS = [f"docs/{path.stem}" for path in sorted(ROOT.glob("docs/*.md"))]
MODULES = [psc, psc.datasets, psc.frames]
PAGES = ["index", "README", *(lesson.name for lesson in LESSONS), *DOCS]
PAGES += [f"reference/{module.__name__}" for module in MODULES]
each_lesson = pytest.mark.parametrize("lesson", LESSONS, ids=lambda lesson: lesson.path.stem)


@cache
def parsed(path):
    return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")


def serious_faults(page):
    options = {"resultTypes": ["violations"]}
    found = Axe().run(page, context="article.bd-article", options=options).response["violations"]
    return [
        (fault["id"], node["html"][:200], node["failureSummary"])
        for fault in found
        if fault["impact"] in ("serious", "critical")
        for node in fault["nodes"]
    ]


def cut_tables(page):
    """The tables that scroll, each as it is once scrolled to its end."""
    settle(page)
    return page.locator("article table").evaluate_all("""(tables) => tables.flatMap((table) => {
        const box = table.closest(".pst-scrollable-table-container, .text_html");
        if (box.scrollWidth <= box.clientWidth + 1) return [];
        box.scrollLeft = box.scrollWidth;
        const left = (part) => part.getBoundingClientRect().left;
        const namesStay = [...table.rows].every((row) => left(row.cells[0]) >= left(box) - 1);
        return { isNumbers: table.matches(".numbers"), namesStay, head: table.rows[0].innerText };
    })""")


def test_install_leads_to_a_zip_of_the_whole_course(site, page):
    page.goto(site)
    page.get_by_role("link", name="Install").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the course").click()
    with ZipFile(download.value.path()) as archive:
        for name in ("Makefile", "psc/__init__.py", "notebooks/00_start_here.ipynb"):
            assert archive.read(f"psc-course/{name}") == (ROOT / name).read_bytes()


@pytest.mark.parametrize("name", PAGES)
def test_a_page_is_whole_light_and_accessible(site, page, name):
    faults, responses = [], []
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("request", lambda r: r.url.startswith(site) or faults.append(f"asked for {r.url}"))
    page.on("response", lambda response: responses.append(response))
    page.goto(f"{site}{name}.html")
    page.evaluate("""async () => {
        for (const fold of document.querySelectorAll("article details")) fold.open = true;
        for (const image of document.images) image.loading = "eager";
        await Promise.all([...document.images].map((image) => image.decode()));
    }""")
    settle(page)
    assert faults + [response.url for response in responses if not response.ok] == []
    assert sum(int(response.headers["content-length"]) for response in responses) < 3e6

    assert page.locator("article .math:not(:has(mjx-container))").all_inner_texts() == []
    assert page.locator("mjx-merror").all_text_contents() == []
    prose = page.evaluate("""() => {
        const article = document.querySelector("article.bd-article").cloneNode(true);
        for (const code of article.querySelectorAll("pre, code")) code.remove();
        return article.textContent;
    }""")
    assert re.findall(r".*(?:\$|```).*", prose) == []
    assert serious_faults(page) == []
    page.set_viewport_size({"width": 1200, "height": 800})  # both sidebars leave least room here
    assert cut_tables(page) == []

    page.emulate_media(color_scheme="dark")
    page.set_viewport_size({"width": 375, "height": 800})
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    settle(page)
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    assert serious_faults(page) == []
    for table in cut_tables(page):
        assert table["isNumbers"] and table["namesStay"], table


@each_lesson
def test_every_control_changes_its_picture_from_the_keyboard(site, page, lesson):
    page.goto(f"{site}{lesson.name}.html")
    widgets = page.locator("figure.widget")
    if publishing.reason_to_skip(lesson.path):
        assert widgets.count() == 0
        assert page.get_by_text("This is a still").count() == len(lesson.widget_cells)
        return
    assert widgets.count() == len(lesson.widget_cells)
    for widget in widgets.all():
        image, controls = widget.locator("img"), widget.locator("input[type=range], select").all()
        assert controls
        for control in controls:
            start, seen = control.input_value(), set()
            inwards = "ArrowDown" if control.locator("option").count() else "PageUp"
            control.press("End")  # so that Home is a move, wherever the control started
            for key in ("Home", inwards, "End"):
                control.press(key)
                setting = "-".join(each.input_value() for each in controls)
                expect(image).to_have_attribute("src", re.compile(f"/{setting}.webp$"))
                seen.add(page.request.get(image.evaluate("image => image.src")).body())
            assert len(seen) > 1, f"{control.evaluate('c => c.labels[0].textContent')} does nothing"
            control.evaluate("(control, start) => control.value = start", start)


@each_lesson
def test_without_scripts_a_lesson_has_its_figures_and_folded_solutions(site, new_page, lesson):
    page = new_page(java_script_enabled=False)
    page.goto(f"{site}{lesson.name}.html")
    cells = lesson.notebook.cells
    drawing = [c for c in cells for output in c.get("outputs", []) if pictures.stored(output)]
    for cell, image in zip(drawing, page.locator(".cell_output img").all(), strict=True):
        assert image.is_visible()
        if alt := publishing.alt_text(cell):
            assert image.get_attribute("alt").split() == alt.split()
    assert page.locator("article :is(input, select, button:not(.copybtn))").count() == 0
    for section, prefix in [("exercise", ""), ("problem", "problem-")]:
        tags = {f"{prefix}hint", f"{prefix}solution"}
        folded = [c for c in cells if tags & {*c.metadata.get("tags", [])}]
        assert page.locator(f"section[id^={section}-] details:not([open])").count() == len(folded)
    code = page.locator("details pre").all()
    assert code and not any(block.is_visible() for block in code)
    assert "Not attempted yet:" not in page.locator("article.bd-article").text_content()
    link = page.get_by_role("link", name="Download the notebook").first.get_attribute("href")
    assert ((SITE / lesson.name).parent / link).read_bytes() == lesson.path.read_bytes()


def test_a_picture_that_does_not_load_is_reported_and_the_still_stays(site, page):
    page.goto(f"{site}notebooks/01_tour.html")
    widget = page.locator("figure.widget")
    still = widget.locator("img").get_attribute("src")
    page.route(re.compile(r"/[\d-]+\.webp$"), lambda route: route.abort(), times=1)
    widget.locator("input").first.press("End")
    expect(widget.locator("figcaption")).to_contain_text("did not load")
    assert widget.locator("img").get_attribute("src") == still
    widget.locator("input").first.press("Home")
    expect(widget.locator("img")).not_to_have_attribute("src", still)
    expect(widget.locator("figcaption")).to_be_empty()


def controls_of(lesson):
    widgets = parsed(SITE / f"{lesson.name}.html").select("figure.widget")
    return [(widget, json.loads(widget["data-controls"])) for widget in widgets]


@each_lesson
def test_a_solid_figure_has_eight_different_views_or_none(lesson):
    for widget, controls in controls_of(lesson):
        folder = (SITE / lesson.name).parent / widget["data-pictures"]
        if any(control["kind"] == "turntable" for control in controls):
            name = "-".join("*" if c["kind"] == "turntable" else str(c["start"]) for c in controls)
            assert len({path.read_bytes() for path in folder.glob(f"{name}.webp")}) >= 8


@pytest.mark.parametrize(
    ("label", "asked"),
    [
        ("02", {"angle of column 2": [50, 5, -5]}),
        ("04", {"D": [-1, 0, 1]}),
        ("06", {"noise": [0, 2], "step": [0, 1, 2, 3, 4]}),
        ("07", {"start (degrees)": [133, 135, 137]}),
        ("08", {"tau": [1.5, 2, 3], "outliers (%)": [0, 30], "noise on the arc": [0.12, 0.15]}),
        ("09", {"spread (degrees)": [60, 360], "noise": [0, 0.4]}),
        ("11", {"k": range(1, 9), "n": [10, 28]}),
        ("13", {"turns walked": [1, 2]}),
        ("14", {"p": [1, 2], "q": range(8)}),
        ("16", {"corner: across": [0], "corner: height": [-1.732, 0, 1.732]}),
    ],
)
def test_the_settings_that_the_text_asks_for_can_be_reached(label, asked):
    [lesson] = [lesson for lesson in LESSONS if lesson.label == label]
    offered = [control for _, controls in controls_of(lesson) for control in controls]
    for name, values in asked.items():
        found = [set(map(float, c["values"])) for c in offered if c["label"] == name]
        assert found and all(set(values) <= each for each in found), name


def test_a_solid_figure_turns_when_it_is_dragged(site, page):
    visit(page, f"{site}notebooks/03_isometric_embedding.html")
    widget = page.locator("figure.widget").first
    image = widget.locator("img")
    image.scroll_into_view_if_needed()
    box = image.bounding_box()
    page.mouse.move(box["x"] + 0.9 * box["width"], box["y"] + 100)
    page.mouse.down()
    page.mouse.move(box["x"] + 0.15 * box["width"], box["y"] + 100, steps=5)
    page.mouse.up()
    page.mouse.move(box["x"] + 0.5 * box["width"], box["y"] + 100)
    expect(image).to_have_attribute("src", re.compile("/6.webp$"))
    expect(widget.locator(".readout")).to_have_text("-90")  # three quarters of the way round


def test_a_wide_figure_can_be_enlarged_on_a_phone(site, new_page):
    page = new_page(width=390, has_touch=True)
    visit(page, f"{site}notebooks/03_isometric_embedding.html")
    figure = page.locator("article figure").first
    image = figure.locator("img")
    assert image.bounding_box()["width"] < 390
    figure.get_by_role("button", name="Enlarge").tap()
    assert image.bounding_box()["width"] == int(image.get_attribute("width")) > 800
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    figure.get_by_role("button", name="Fit to the page").tap()
    page.set_viewport_size({"width": 1400, "height": 900})
    expect(figure.get_by_role("button")).to_have_count(0)


def typed_answers(exercise):
    values = [exercise.reference, *exercise.mistakes.values()]
    texts = ["maybe", "1/2", "0,5", "nan", "constructor", "0x10", "1e3", "-.5"]
    texts += filter(None, [*NUMBERS, *TWO_MEANINGS, *NO_NUMBERS])
    for value in values:
        if isinstance(value, str):
            texts += [
                value,
                f' "{value.upper()}" ',
                f"({value})",
                f"{value}.",
                f"\u201c{value}\u201d",
            ]
        else:
            texts += [f"{value:.{figures}g}" for figures in (1, 2, 3, 9)]
            texts += [repr(float(value * by)) for by in (-1, 0.989, 0.991, 1.009, 1.011, 100)]
    return texts


@each_lesson
def test_an_answer_box_says_what_check_says_and_other_exercises_say_where(site, page, lesson):
    page.goto(f"{site}{lesson.name}.html")
    checks = [c for c in lesson.notebook.cells if "check" in c.metadata.get("tags", [])]
    assert 'check("' not in "".join(page.locator("article .cell_input").all_inner_texts())
    for cell, box in zip(checks, page.locator(".answer").all(), strict=True):
        name = cell.source.split('"')[1]
        if not isinstance(EXERCISES[name], Value):
            expect(box.get_by_role("link", name="Download the notebook")).to_be_visible()
            continue
        box.get_by_label(f"Your answer to {name}").fill(str(EXERCISES[name].reference))
        page.keyboard.press("Enter")
        expect(box.get_by_role("status")).to_have_text("Right. Well done.")
        texts = typed_answers(EXERCISES[name]) + (LONG if name == "4.1" else [])
        said = box.evaluate(
            """(box, texts) => texts.map((text) => {
                box.querySelector("input").value = text;
                box.querySelector("button").click();
                return box.querySelector("p").textContent;
            })""",
            texts,
        )
        assert said == [check(name, text).message for text in texts]


def test_no_internal_link_is_broken():
    broken = []
    for name in [*PAGES, "search"]:
        path = SITE / f"{name}.html"
        for element in parsed(path).select("[href], [src]"):
            link = urlsplit(element.get("href") or element["src"])
            if link.scheme:
                continue
            target = (path.parent / unquote(link.path)).resolve() if link.path else path
            anchor = unquote(link.fragment)
            if not target.is_file() or (anchor and not parsed(target).find(id=anchor)):
                broken.append((name, link.geturl()))
    assert broken == []


def test_next_leads_through_the_lessons_in_order():
    for before, after in zip(LESSONS, LESSONS[1:], strict=False):
        path = SITE / f"{before.name}.html"
        link = parsed(path).select_one("a.right-next")["href"]
        assert (path.parent / link).resolve() == (SITE / f"{after.name}.html").resolve()


@pytest.mark.parametrize("module", MODULES, ids=lambda module: module.__name__)
def test_the_reference_describes_every_public_name(module):
    page = parsed(SITE / f"reference/{module.__name__}.html")
    names = [name for name in module.__all__ if callable(getattr(module, name))]
    names += ["PSC.fit", "PSC.transform", "GrassmannPSC.certify"] if module is psc else []
    for name in names:
        assert page.find(id=f"{module.__name__}.{name}").find_next("dd").text.strip(), name


def test_fitted_attributes_keep_their_underscores():
    names = {name.text for name in parsed(SITE / "reference/psc.html").select(".field-list strong")}
    assert {"alpha_", "mse_history_"} <= names


def test_no_lesson_tells_a_reader_to_run_a_cell():
    for lesson in LESSONS:
        text = parsed(SITE / f"{lesson.name}.html").select_one("article.bd-article").text
        assert re.findall(r"Shift\+Enter|Run All|[Rr]un (?:the|this|each) cell", text) == []
