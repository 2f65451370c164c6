"""`make lab` hides nbgrader from a learner who happens to have it installed."""

import json
import os
import re
import shutil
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
