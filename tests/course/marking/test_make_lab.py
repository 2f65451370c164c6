"""`make lab` hides nbgrader from a learner who has it installed, and opens their browser."""

import json
import os
import re
import shutil
import signal
from pathlib import Path
from urllib.error import HTTPError
from urllib.parse import urlsplit
from urllib.request import ProxyHandler, build_opener, url2pathname

import psutil
import pytest
import servers
from servers import is_alive, soon

ROOT = Path(__file__).parents[3]


@pytest.mark.skipif(os.name != "posix" or not shutil.which("make"), reason="needs make and POSIX")
def test_make_lab_shows_nothing_of_nbgrader(tmp_path):
    shutil.copytree(ROOT / "binder", tmp_path / "course/binder")
    get = build_opener(ProxyHandler({})).open

    with servers.jupyter(tmp_path, servers.MAKE_LAB) as address:
        log = (tmp_path / "log").read_text("utf-8")
        with get(address("lab")) as reply:
            html = reply.read().decode()
        for path in ("formgrader", "assignments", "formgraders", "nbgrader_version"):
            with pytest.raises(HTTPError, match="404"):
                get(address(path))
    page = json.loads(re.search(r'id="jupyter-config-data".*?>(.*?)<', html, re.S)[1])
    assert "nbgrader" not in log.lower()
    installed = {extension["name"] for extension in page["federated_extensions"]}
    brought = {name for name in installed if re.search("nbgrader|jupyter-notebook", name)}
    assert len(brought) == 2 and brought <= set(page["disabledExtensions"])


@pytest.mark.skipif(os.name != "posix" or not shutil.which("make"), reason="needs make and POSIX")
@pytest.mark.parametrize("ending", [signal.SIGTERM, getattr(signal, "SIGHUP", None)])
def test_make_lab_gives_the_browser_a_private_file_that_is_not_hidden(tmp_path, ending):
    shutil.copytree(ROOT / "binder", tmp_path / "course/binder")
    browser, opened, home = tmp_path / "browser", tmp_path / "opened", tmp_path / "home"
    browser.write_text(
        f'#!/bin/sh\necho "$@" >"{opened}.partial"; mv "{opened}.partial" "{opened}"'
    )
    browser.chmod(0o755)
    home.mkdir()
    command = [part.replace("--no-browser ", "") for part in servers.MAKE_LAB]
    with servers.jupyter(tmp_path, command, BROWSER=str(browser), HOME=str(home)) as address:
        assert soon(opened.exists)
        token = address("").partition("token=")[2]
        page = Path(url2pathname(urlsplit(opened.read_text().strip()).path))
        assert page.parent.parent == home and not re.search(r"/\.", str(page.relative_to(tmp_path)))
        assert page.stat().st_mode & 0o077 == page.parent.stat().st_mode & 0o077 == 0
        assert f"00_start_here.ipynb?token={token}" in page.read_text()
        ours = psutil.Process().children(recursive=True)
        lines = {process: " ".join(process.cmdline()) for process in ours if is_alive(process)}
        assert token not in " ".join([*lines.values(), opened.read_text()])
        server = [process for process, line in lines.items() if "open_lab.py" in line][-1]
        server.send_signal(ending)
        assert soon(lambda: not page.parent.exists())
