"""The figures on a page that nbconvert writes, and on pages that the scripts do not know."""

import pytest
from nbconvert import HTMLExporter
from playwright.sync_api import expect
from sampler import HEIGHT, expect_figures, hold

from psc.course import publishing

pytestmark = pytest.mark.xdist_group("lab")  # where the sampler has been run already


@pytest.fixture
def export(sampler, new_page):
    def open_export(name, change=str, scripts=True, **options):
        html, _ = HTMLExporter(**options).from_notebook_node(publishing.read(sampler / name))
        page = new_page(height=HEIGHT, java_script_enabled=scripts)
        page.set_content(change(html))
        return page

    return open_export


def test_an_export_keeps_its_figures_its_letters_and_its_folds(export):
    page = export("run.ipynb")
    expect_figures(page, scenes=2, notes=1)
    hold(page, page)
    expect(page.get_by_text(r"Let α be $\alpha^\top$. ∎")).to_be_visible()  # MathJax is offline
    solution = page.locator("details", has_text="Solution")
    expect(solution.locator("pre")).to_be_hidden()
    solution.locator("summary").click()
    expect(solution.locator("pre")).to_be_visible()


@pytest.mark.parametrize(("name", "notes"), [("stored.ipynb", 3), ("run.ipynb", 1)])
def test_a_sanitised_export_shows_the_stills(export, name, notes):
    page = export(name, sanitize_html=True)
    expect_figures(page, scenes=0, notes=notes)
    expect(page.locator(".jp-OutputArea").filter(has_text="<")).to_have_count(0)


@pytest.mark.parametrize(
    "host",
    [
        {"scripts": False},
        {"change": lambda html: html.replace("var element =", "var other =")},
        {"change": lambda html: html.replace('class="jp-OutputArea-child', 'class="other')},
    ],
    ids=["no scripts", "no element", "another layout"],
)
def test_any_other_page_shows_the_stills(export, host):
    expect_figures(export("run.ipynb", **host), scenes=0, notes=1)


def test_a_script_that_fails_leaves_its_still_and_says_so(export):
    page = export("run.ipynb", change=lambda html: html.replace("Math.hypot", "Math.absent"))
    expect_figures(page, scenes=0, notes=1)
    expect(page.get_by_text("this browser could not draw")).to_have_count(2)
