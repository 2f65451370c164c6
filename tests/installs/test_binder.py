"""The JupyterLab that binder/ builds. `.ci/installs` builds it, and names its folder PSC_BINDER."""

import os
from pathlib import Path

import chromium
import pytest
import servers
from playwright.sync_api import expect


@pytest.fixture
def launch_link(tmp_path):
    """The address of a server that, like Binder's, is told of no file to open."""
    programs = Path(os.environ["PSC_BINDER"], "bin")
    servers.copy_course(tmp_path)
    command = [programs / "jupyter-lab", "--ip=127.0.0.1", "--allow-root", *servers.OFFLINE]
    with servers.jupyter(tmp_path, command, PATH=f"{programs}{os.pathsep}{os.defpath}") as address:
        log = (tmp_path / "log").read_text("utf-8")
        assert "_psc_jupyter | extension was successfully loaded" in log, log
        yield address("")
    print((tmp_path / "log").read_text("utf-8"))


def test_it_opens_on_lesson_00_whose_first_cell_finds_everything_and_renders_the_manual(
    launch_link,
):
    expect.set_options(timeout=180_000)
    with chromium.launched() as browser:
        page = chromium.offline_page(browser)
        page.set_default_timeout(180_000)
        page.goto(launch_link)
        expect(page.locator(".jp-Notebook h1")).to_contain_text("00 · Start here")
        expect(page.locator("#jp-main-statusbar")).to_contain_text("| Idle")

        cell = page.locator(".jp-CodeCell").first
        cell.locator(".cm-content").click()
        page.keyboard.press("Control+End")
        page.keyboard.insert_text("\nprint([installation.report()])")  # unlike the stored output
        page.keyboard.press("Control+Enter")
        expect(cell.locator(".jp-OutputArea")).to_contain_text("['Everything is installed.']")

        page.goto(launch_link.replace("/?", "/lab/tree/docs/glossary.md?"))
        expect(page.get_by_role("heading", name="Glossary")).to_be_visible()
