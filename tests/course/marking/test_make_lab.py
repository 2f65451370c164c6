"""`make lab` hides nbgrader from a learner who has it installed, and opens their browser."""

import json
import os
import re
import shutil
import time
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import ProxyHandler, build_opener

import pytest
import servers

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
def test_make_lab_opens_the_browser_on_an_address_and_not_a_hidden_file(tmp_path):
    shutil.copytree(ROOT / "binder", tmp_path / "course/binder")
    browser, opened = tmp_path / "browser", tmp_path / "opened"
    browser.write_text(
        f'#!/bin/sh\necho "$1" >"{opened}.partial"; mv "{opened}.partial" "{opened}"'
    )
    browser.chmod(0o755)
    command = [part.replace("--no-browser ", "") for part in servers.MAKE_LAB]
    with servers.jupyter(tmp_path, command, BROWSER=str(browser)):
        for _ in range(600):
            if opened.exists():
                break
            time.sleep(0.1)
    assert re.match(r"http://127.0.0.1:\d+/lab/.*00_start_here.ipynb\?token=", opened.read_text())
