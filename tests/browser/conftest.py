"""A real JupyterLab on loopback, serving a scratch copy of the course, and Chromium to drive it."""

import json
import os
import secrets
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).parents[2]
expect.set_options(timeout=90_000)


@pytest.fixture(scope="session")
def lab(tmp_path_factory):
    """A function from a notebook's name to its address."""
    home, token = tmp_path_factory.mktemp("lab"), secrets.token_hex()
    shutil.copytree(ROOT / "notebooks", home / "course")
    # Draw every cell, not only those in view, so that the tests can count them.
    settings = home / "config/lab/user-settings/@jupyterlab/notebook-extension"
    settings.mkdir(parents=True)
    (settings / "tracker.jupyterlab-settings").write_text('{"windowingMode": "none"}')
    command = [sys.executable, "-m", "jupyterlab", "--no-browser", "--ip=127.0.0.1", "--allow-root"]
    command += ["--LabApp.news_url=None", "--LabApp.extension_manager=readonly"]
    command += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    environment = os.environ | {
        "JUPYTER_TOKEN": token,
        "JUPYTER_CONFIG_DIR": str(home / "config"),
        "JUPYTER_DATA_DIR": str(home / "data"),
        "JUPYTER_RUNTIME_DIR": str(home / "runtime"),
    }
    with (home / "log").open("w") as log:
        server = subprocess.Popen(command, cwd=home / "course", env=environment, stderr=log)
    try:
        for _ in range(600):
            if "is running at" in (home / "log").read_text() or server.poll() is not None:
                break
            time.sleep(0.1)
        found = list(home.glob("runtime/jpserver-*.json"))
        assert found, (home / "log").read_text()
        url = json.loads(found[0].read_text())["url"]
        yield lambda name: f"{url}lab/workspaces/{secrets.token_hex(4)}/tree/{name}?token={token}"
    finally:
        server.terminate()
        server.wait(60)


@pytest.fixture(scope="session")
def browser():
    chromium = shutil.which(os.environ.get("PSC_CHROMIUM", "chromium"))
    assert chromium, "Install Chromium, or set PSC_CHROMIUM to the path of Chrome."
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=["--disable-quic"])


@pytest.fixture
def page(browser):
    page = browser.new_page(viewport={"width": 1400, "height": 1000})
    page.route(lambda url: "//127.0.0.1" not in url, lambda route: route.abort())
    yield page
    page.close()
