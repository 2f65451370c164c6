"""The figures in Jupyter's three editors, with a kernel. test_lab.py does more in JupyterLab."""

import shutil
from importlib.util import find_spec

import pytest
import servers
from menus import choose
from playwright.sync_api import expect
from sampler import HEIGHT, expect_figures, expect_ink, hold

pytestmark = pytest.mark.xdist_group("lab")  # two servers that start together may want one port

EDITORS = {"JupyterLab": "doc/tree", "Notebook 7": "notebooks", "classic": "nbclassic/notebooks"}
each_editor = pytest.mark.parametrize("editor", EDITORS)


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    assert find_spec("nbclassic"), 'Classic Notebook is missing: pip install ".[browser]"'
    home = tmp_path_factory.mktemp("editors")
    (home / "course").mkdir()
    servers.set_up_jupyter(home)
    with servers.jupyter(home) as address:
        yield home / "course", address


@pytest.fixture
def visit(server, sampler, new_page, editor):
    """Opens this test's own copy of a notebook, with a new kernel, and waits for that."""
    (folder, address), pages = server, []

    def stop_kernels():
        for page in pages[-1:]:
            page.goto("about:blank")
            for session in page.request.get(address("api/sessions")).json():
                assert page.request.delete(address(f"api/sessions/{session['id']}")).ok

    def wait_for_kernel(page):
        """The page's own indicator also says idle before it has a kernel to run cells in."""
        for _ in range(900):
            answer = page.request.get(address("api/kernels"))
            kernels = answer.json() if answer.ok else []  # an error's body is no list: ask again
            if any(k["connections"] and k["execution_state"] == "idle" for k in kernels):
                return
            page.wait_for_timeout(100)
        pytest.fail(f"The page got no kernel: {answer.text()}")

    def open_notebook(name, theme="light"):
        stop_kernels()
        copy = folder / f"{editor.replace(' ', '_')}_{name}"
        if not copy.exists():
            shutil.copyfile(sampler / name, copy)
        pages.append(page := new_page(height=HEIGHT, color_scheme=theme))
        page.goto(address(f"{EDITORS[editor]}/{copy.name}"))
        wait_for_kernel(page)
        idle = ".kernel_idle_icon, .jp-Notebook-ExecutionIndicator[data-status=idle]"
        expect(page.locator(idle)).to_be_attached()
        return page

    yield open_notebook
    stop_kernels()


def run_all(page, editor, last):
    """Until the last cell has this number."""
    if editor == "classic":
        page.get_by_role("link", name="Cell", exact=True).click()
        page.locator(".dropdown.open").get_by_text("Run All", exact=True).first.click()
    else:
        choose(page, "Run", "Run All Cells")
    expect(page.locator(".jp-InputPrompt, .input_prompt", has_text=f"[{last}]")).to_be_visible()


@each_editor
def test_a_lesson_is_read_run_twice_saved_and_opened_again(visit, editor):
    page = visit("stored.ipynb")
    expect_figures(page, scenes=0, notes=3)
    expect(page.locator("mjx-container, .MathJax").first).to_be_visible()

    answer = page.locator(".cm-content, .CodeMirror-code").filter(has_text="def gram").first
    answer.click()
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.insert_text("def gram(A): return A.mT @ A")
    for last in (6, 12):
        run_all(page, editor, last)
        expect_figures(page, scenes=2, notes=0)
    expect(page.get_by_text("Right. Well done.")).to_be_visible()
    expect_ink(page, "light")
    hold(page, page)

    picture = page.locator("img.widget-image")
    before = picture.get_attribute("src")
    page.locator(".noUi-target").click()
    expect(picture).not_to_have_attribute("src", before)

    with page.expect_response(lambda r: r.request.method == "PUT" and "api/contents" in r.url):
        page.locator("[data-command='docmanager:save'], #save-notbook button").first.click()
    page = visit("stored.ipynb", "dark")
    expect_figures(page, scenes=2, notes=1)
    expect_ink(page, "light" if editor == "classic" else "dark")  # it has no dark theme
    hold(page, page)


@each_editor
def test_an_untrusted_notebook_shows_the_stills(visit):
    expect_figures(visit("run.ipynb"), scenes=0, notes=3)
