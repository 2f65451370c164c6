"""`make lab` and the built site, each on loopback, and Chromium to drive them."""

import json
import os
import re
import secrets
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread

import pytest
from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).parents[2]
ELSEWHERE = re.compile(r"^(?!\w+://127\.0\.0\.1:)")
expect.set_options(timeout=90_000)


@pytest.fixture(scope="session")
def lab(tmp_path_factory):
    """A function from a notebook's name to its address. With no name, the address first opened."""
    with running_lab(new_home(tmp_path_factory.mktemp("lab"))) as address:
        yield address


@pytest.fixture
def own_lab(tmp_path):
    """A copy of the notebooks, and a function that starts a server on it."""
    return new_home(tmp_path) / "course/notebooks", partial(running_lab, tmp_path)


def new_home(home):
    for folder in ("notebooks", "binder"):
        shutil.copytree(ROOT / folder, home / "course" / folder)
    # Draw every cell, not only those in view, so that the tests can count them.
    settings = home / "config/lab/user-settings/@jupyterlab/notebook-extension"
    settings.mkdir(parents=True)
    (settings / "tracker.jupyterlab-settings").write_text('{"windowingMode": "none"}')
    return home


@contextmanager
def running_lab(home, make=True):
    """Started by `make lab`; or else by a bare `jupyter lab`, as under conda or on a hub."""
    token = secrets.token_hex()
    shutil.rmtree(home / "runtime", ignore_errors=True)
    offline = "--no-browser --LabApp.extension_manager=readonly"
    offline += " --LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"
    command = ["make", "--file", ROOT / "Makefile", "lab", f"LAB_ARGS={offline}"]
    command += [f"VENV={sys.prefix}", f"--assume-old={sys.prefix}/.course"]
    if not make:
        command = [sys.executable, "-m", "jupyterlab", "--ip=127.0.0.1", *offline.split()]
        command += ["--allow-root"] * (os.geteuid() == 0)
    environment = os.environ | {
        "JUPYTER_TOKEN": token,
        "JUPYTER_CONFIG_DIR": str(home / "config"),
        "JUPYTER_DATA_DIR": str(home / "data"),
        "JUPYTER_RUNTIME_DIR": str(home / "runtime"),
    }
    with (home / "log").open("w") as log:
        server = subprocess.Popen(
            command, cwd=home / "course", env=environment, stderr=log, start_new_session=True
        )
    try:
        for _ in range(600):
            if "is running at" in (home / "log").read_text() or server.poll() is not None:
                break
            time.sleep(0.1)
        found = list(home.glob("runtime/jpserver-*.json"))
        assert found, (home / "log").read_text()
        url = json.loads(found[0].read_text())["url"]

        def address(name=None):
            path = f"lab/workspaces/{secrets.token_hex(4)}/tree/notebooks/{name}" if name else ""
            return f"{url}{path}?token={token}"

        yield address
    finally:
        if server.poll() is None:
            os.killpg(server.pid, signal.SIGTERM)
        server.wait(60)


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """The address of the built site. As on GitHub Pages, it is not at the root of its server."""
    assert (ROOT / "_site/index.html").exists(), "Run `make site` first."
    folder = tmp_path_factory.mktemp("server")
    (folder / "course").symlink_to(ROOT / "_site")
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(QuietHandler, directory=folder)) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/course/"
        server.shutdown()


@pytest.fixture(scope="session")
def browser():
    # The shell is the same engine, and does not spend two seconds on an address bar for each page.
    usual = shutil.which("chromium-headless-shell") or "chromium"
    chromium = shutil.which(os.environ.get("PSC_CHROMIUM", usual))
    assert chromium, "Install Chromium, or set PSC_CHROMIUM to the path of Chrome."
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=["--disable-quic"])


@pytest.fixture
def new_page(browser):
    """Opens pages that can reach nothing but loopback."""
    pages = []

    def open_page(width=1400, **options):
        page = browser.new_page(viewport={"width": width, "height": 1000}, **options)
        page.route(ELSEWHERE, lambda route: route.abort())
        pages.append(page)
        return page

    yield open_page
    for page in pages:
        page.close()


@pytest.fixture
def page(new_page):
    return new_page()
