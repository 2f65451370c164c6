"""`make lab` and the built site, each on loopback, and Chromium to drive them."""

import secrets
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread

import chromium
import nbformat
import pytest
import servers
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_markdown_cell
from playwright.sync_api import expect

from psc.course import publishing
from psc.course.figures.outputs import drop_live_forms

ROOT = Path(__file__).parents[2]
expect.set_options(timeout=90_000)


@pytest.fixture(scope="session")
def lab(tmp_path_factory):
    """A function from a notebook's name to its address. With no name, the address first opened.

    Tests share its notebooks, so it is for reading only.
    """
    with running_lab(new_home(tmp_path_factory.mktemp("lab"))) as address:
        yield address


@pytest.fixture
def fresh_lab(tmp_path):
    """As `lab`, for a test that runs or edits a notebook: JupyterLab may save it at any time."""
    with running_lab(new_home(tmp_path)) as address:
        yield address


@pytest.fixture
def own_lab(tmp_path):
    """A copy of the notebooks, and a function that starts a server on it."""
    return new_home(tmp_path) / "course/notebooks", partial(running_lab, tmp_path)


def new_home(home):
    servers.copy_course(home)
    servers.set_up_jupyter(home)
    return home


@contextmanager
def running_lab(home, make=True):
    """Started by `make lab`; or else by a bare `jupyter lab`."""
    with servers.jupyter(home, servers.MAKE_LAB if make else servers.BARE_LAB) as address:
        yield lambda name=None: address(
            f"lab/workspaces/{secrets.token_hex(4)}/tree/notebooks/{name}" if name else ""
        )


@pytest.fixture(scope="session")
def sampler(tmp_path_factory):
    """A folder with one short lesson twice: as it is stored, and as a run leaves it."""
    folder = tmp_path_factory.mktemp("sampler")
    notebook = publishing.read(ROOT / "notebooks/00_start_here.ipynb")
    start, scene = [cell for cell in notebook.cells if cell.cell_type == "code"][:2]
    twin = new_code_cell('display(draggable("fit", Y, still=fig))\nprint("After the twin.")')
    sliders = new_code_cell(
        "from psc.course import explore, slider\n"
        "explore(lambda n: figure(n, size=(5, 1))[0], n=slider('panels', 1, 3, 1))"
    )
    prose = new_markdown_cell("Let α be $\\alpha^\\top$. ∎")
    exercise = [
        cell for cell in notebook.cells if {*cell.metadata.get("tags", [])} - {"needs-kernel"}
    ]
    notebook.cells = [start, scene, twin, sliders, prose, *exercise]
    NotebookClient(notebook, kernel_name="python3", store_widget_state=False).execute()
    nbformat.write(notebook, folder / "run.ipynb")
    drop_live_forms(notebook)
    nbformat.write(notebook, folder / "stored.ipynb")
    return folder


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """The address of the built site. As on GitHub Pages, it is not at the root of its server."""
    assert (ROOT / "_site/index.html").exists(), "Run `python -m book` first."
    folder = tmp_path_factory.mktemp("server")
    (folder / "course").symlink_to(ROOT / "_site")
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(QuietHandler, directory=folder)) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/course/"
        server.shutdown()


@pytest.fixture(scope="session")
def browser():
    with chromium.launched() as browser:
        yield browser


@pytest.fixture
def new_page(browser):
    """Opens pages that can reach nothing but loopback."""
    pages = []

    def open_page(width=1400, height=1000, **options):
        viewport = {"width": width, "height": height}
        page = chromium.offline_page(browser, viewport=viewport, **options)
        pages.append(page)
        return page

    yield open_page
    for page in pages:
        page.close()


@pytest.fixture
def page(new_page):
    return new_page()
