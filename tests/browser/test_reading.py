"""Getting about the site: links, the search, Back, the Tab key, a phone, and paper."""

import re

import pytest
from pages import settle, visit
from playwright.sync_api import expect
from sections import ROOT, headings, links

from book import contents

LESSON = "notebooks/04_projection.html"


def test_a_link_in_the_glossary_lands_on_its_section(site, page):
    every = links(ROOT / "docs/glossary.md")
    for name in ("Getting-back-on:-the-polar-factor", "Was-that-PSC's-doing?", "From-25,920-to-20"):
        [target] = {link.target for link in every if link.name == name}
        visit(page, f"{site}docs/glossary.html")
        page.locator("article a[href*='notebooks/'][href*='#']").nth(
            [link for link in every if link.target.suffix == ".ipynb"].index((target, name))
        ).click()
        page.wait_for_url(re.compile(target.stem))
        settle(page)
        text = headings(target)[name].replace("'", "’")  # as Sphinx sets it
        expect(page.get_by_role("heading", name=text)).to_be_in_viewport()


def search(page, site, query):
    visit(page, site)
    page.get_by_role("button", name="Search").first.click()
    page.keyboard.type(query)
    box, icon = (
        page.locator(f"#pst-search-dialog {part}").bounding_box() for part in ("input", "i")
    )
    assert icon["x"] + icon["width"] <= box["x"]
    page.keyboard.press("Enter")
    expect(page.get_by_text("Search finished")).to_be_visible()
    return page.locator("#search-results li")


@pytest.mark.parametrize(
    ("query", "lesson", "word", "folded"),
    [
        ("tubular", "04_projection", "tubular", False),
        ("meridians", "04_projection", "meridian", False),
        ("reverses all three axes", "00_start_here", "reverses", True),
    ],
)
def test_a_search_quotes_the_lesson_and_lands_on_the_word(site, page, query, lesson, word, folded):
    results = search(page, site, query)
    result = results.filter(has=page.locator(f"a[href*='{lesson}']")).first
    expect(result).to_contain_text(word)
    expect(result.locator(".context")).not_to_be_empty()
    expect(page.locator(".context .math:not(:has(mjx-container))")).to_have_count(0)
    quoted = " ".join(results.locator(".context").all_inner_texts())
    assert not re.search(r"\\[(\[]|On this page|Download the notebook", quoted)
    result.get_by_role("link").click()
    expect(page.locator("article mark", has_text=word).first).to_be_in_viewport()
    assert page.locator("article details[open]").count() == folded


@pytest.mark.parametrize(
    ("query", "first"),
    [
        ("4.1", r"04_projection.*#exercise-4-1"),
        ("Exercise 4.4", r"04_projection.*#exercise-4-4"),
        ("problem 4b", r"04_projection.*#problem-4b"),
        ("A.2", r"structural_connectomes.*#exercise-a-2"),
        ("tubular neighbourhood", "04_projection"),
    ],
)
def test_a_search_puts_the_place_that_is_named_first(site, page, query, first):
    result = search(page, site, query).first
    expect(result.get_by_role("link")).to_have_attribute("href", re.compile(first))


def test_a_search_finds_the_bibtex_entry(site, page):
    expect(search(page, site, "BibTeX").locator("a[href*='docs/citing']")).to_have_count(1)


@pytest.mark.parametrize(
    "words", ["neighborhood neighbourhood", "optimization optimisation", "centered centred"]
)
def test_a_search_finds_the_same_pages_in_either_spelling(site, page, words):
    american, british = (
        set(search(page, site, word).locator("> a").all_inner_texts()) for word in words.split()
    )
    assert american == british and len(american) > 2


def test_after_back_a_slider_and_its_picture_agree(site, page):
    visit(page, f"{site}notebooks/01_tour.html")
    thumb, image = page.locator("figure.widget input"), page.locator("figure.widget img")
    start = thumb.input_value()
    thumb.press("End")
    expect(image).not_to_have_attribute("src", re.compile("still"))
    visit(page, site)
    page.go_back()
    settle(page)
    shown = image.get_attribute("src").rpartition("/")[2].removesuffix(".webp")
    assert thumb.input_value() == (start if shown.startswith("still") else shown)


def test_tab_stops_at_a_formula_only_if_it_scrolls(site, page):
    visit(page, site + LESSON)
    page.get_by_role("link", name="Download the notebook").first.focus()
    stops = []
    while not stops or stops[-1] != "svg":
        page.keyboard.press("Tab")
        stops.append(page.evaluate("document.activeElement.localName"))
        assert len(stops) < 20, stops
    assert {*stops} <= {"a", "button", "input", "svg"}


@pytest.fixture
def phone(site, new_page):
    return new_page(width=375, height=700, has_touch=True, is_mobile=True)


def test_on_a_phone_a_wide_formula_says_that_it_scrolls(site, phone):
    visit(phone, site + LESSON)
    expect(phone.locator("div.math.scrolls").first).to_have_attribute("tabindex", "0")
    found = phone.locator("div.math:visible").evaluate_all("""all => all.map((math) => [
        math.querySelector("mjx-math").offsetWidth > math.clientWidth + 1,
        getComputedStyle(math, "::after").content.includes("scrolls sideways"),
    ])""")
    assert {tuple(pair) for pair in found} == {(True, True), (False, False)}


def test_on_a_phone_code_can_be_copied_and_nothing_floats_over_the_lesson(site, phone):
    visit(phone, site + LESSON)
    expect(phone.locator("button.copybtn").first).to_have_css("opacity", "1")
    expect(phone.get_by_text("Back to top")).to_have_count(0)


def test_on_a_phone_a_row_of_prose_has_the_whole_width_and_its_headings(site, phone):
    visit(phone, f"{site}docs/glossary.html")
    cells = phone.locator("article tr", has_text="Aligned PCA").first.locator("td").all()
    assert all(cell.bounding_box()["width"] > 300 for cell in cells)
    labels = [cell.evaluate("c => getComputedStyle(c, '::before').content") for cell in cells]
    assert labels == ['"Term"', '"Meaning"', '"In the books"']


def test_on_a_phone_the_menus_open_and_get_out_of_the_way(site, phone):
    visit(phone, site + LESSON)
    phone.locator(".secondary-toggle:visible").tap()
    phone.locator("dialog[open]").get_by_role("link", name="A tube of safety").tap()
    expect(phone.locator("dialog[open]")).to_have_count(0)
    expect(phone.get_by_role("heading", name="A tube of safety")).to_be_in_viewport()
    phone.locator(".primary-toggle:visible").tap()
    phone.locator("dialog[open]").get_by_role("link", name="Glossary").tap()
    expect(phone.locator("article h1")).to_contain_text("Glossary")


@pytest.mark.parametrize("lesson", contents.lessons(ROOT), ids=lambda lesson: lesson.path.stem)
def test_a_lesson_prints_whole_and_in_dark_ink(site, new_page, lesson):
    page = new_page(width=700, color_scheme="dark")  # A4, less its margins
    visit(page, f"{site}{lesson.name}.html")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    settle(page)
    assert page.locator("article details:not([open])").count() == 0
    faults = page.evaluate("""() => [...document.querySelectorAll("article.bd-article *")]
        .filter((part) => part.checkVisibility() && !part.closest("mjx-assistive-mml, mjx-math *"))
        .filter((part) => {
            const { color, overflowX } = getComputedStyle(part);
            const isCut = overflowX !== "visible" && part.scrollWidth > part.clientWidth + 1;
            return isCut || part.getBoundingClientRect().right > 701 || color !== "rgb(0, 0, 0)";
        })
        .map((part) => part.outerHTML.slice(0, 150))""")
    assert faults == []
    page.evaluate("dispatchEvent(new Event('afterprint'))")
    assert page.locator("article details[open]").count() == 0
