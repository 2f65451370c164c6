"""Finding things in JupyterLab, with the settings that `make lab` gives it and no others."""

import re
from itertools import groupby

import pytest
import servers
from playwright.sync_api import expect
from sections import ALL_LINKS, ROOT

pytestmark = pytest.mark.xdist_group("lab")  # two servers that start together may want one port


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    home = tmp_path_factory.mktemp("links")
    servers.copy_course(home)
    rows = (
        f"[link {i}]({target.relative_to(ROOT).as_posix()}#{name})"
        for i, (target, name) in enumerate(ALL_LINKS)
    )
    (home / "course/links.md").write_text(" ".join(rows), "utf-8")
    with servers.jupyter(home, servers.MAKE_LAB) as address:
        yield address


def test_lesson_00_leads_to_the_glossary_and_the_manual_opens_rendered(address, page):
    page.goto(address("lab/workspaces/glossary/tree/notebooks/00_start_here.ipynb"))
    page.get_by_role("link", name="glossary", exact=True).click()
    page.get_by_role("link", name="Bad set", exact=True).click()
    expect(page.get_by_role("heading", name="The nearest point of the image")).to_be_in_viewport()

    page.goto(address("lab/workspaces/manual/tree/docs"))
    page.locator(".jp-DirListing-item", has_text="editors.md").dblclick()
    expect(page.get_by_role("heading", name="Reading the manual")).to_be_visible()


def test_every_link_to_a_section_lands_on_it(address, page):
    """The first link into each file opens it. The others find it open."""
    page.goto(address("lab/workspaces/links/tree/links.md"))
    current = page.locator("#jp-main-dock-panel .lm-TabBar-tab.jp-mod-current")
    for target, links in groupby(enumerate(ALL_LINKS), lambda pair: pair[1].target):
        for number, (_, name) in links:
            page.locator(".lm-TabBar-tab", has_text="links.md").click()
            page.locator(f".jp-MarkdownViewer a:text-is('link {number}')").click()
            expect(current).to_have_text(target.name)
            heading = page.locator(f':is(h2, h3):has(> a[data-jupyter-id="{name}"])')
            expect(heading).to_be_in_viewport(timeout=30_000)
        if target.suffix == ".ipynb":  # twenty open notebooks would make the page crawl
            expect(current).to_have_class(re.compile("jp-mod-dirty"))  # by its kernel's start
            current.locator(".lm-TabBar-tabCloseIcon").click()
            page.locator(".jp-Dialog button", has_text="Discard").click()
