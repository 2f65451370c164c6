"""`make lab` hides nbgrader from a learner who happens to have it installed."""

import json
import os
import re
import secrets
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path
from urllib.error import HTTPError, URLError
from urllib.request import ProxyHandler, Request, build_opener

import pytest

ROOT = Path(__file__).parents[3]


@pytest.mark.skipif(os.name != "posix" or not shutil.which("make"), reason="needs make and POSIX")
def test_make_lab_shows_nothing_of_nbgrader(tmp_path):
    shutil.copytree(ROOT / "binder", tmp_path / "binder")
    token = secrets.token_hex()
    environment = os.environ | {"JUPYTER_TOKEN": token}
    environment |= {f"JUPYTER_{kind}_DIR": str(tmp_path) for kind in ("CONFIG", "DATA", "RUNTIME")}
    command = ["make", "--file", ROOT / "Makefile", "lab", f"VENV={sys.prefix}"]
    command += [f"--assume-old={sys.prefix}/.course"]
    command += ["LAB_ARGS=--no-browser --LabApp.extension_manager=readonly"]

    def get(address):
        request = Request(url + address, headers={"Authorization": f"token {token}"})
        while True:
            try:
                with build_opener(ProxyHandler({})).open(request) as reply:
                    return reply.read().decode()
            except URLError as error:  # the server announces itself just before it listens
                if not isinstance(error.reason, ConnectionError) or server.poll() is not None:
                    raise
                time.sleep(0.1)

    with subprocess.Popen(
        command,
        cwd=tmp_path,
        env=environment,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    ) as server:
        try:
            log = ""
            while "is running at" not in log and (line := server.stderr.readline()):
                log += line
            assert "is running at" in log
            url = re.search(r"http://127\.0\.0\.1:\d+/", server.stderr.readline())[0]
            page = json.loads(re.search(r'id="jupyter-config-data".*?>(.*?)<', get("lab"), re.S)[1])
            for address in ("formgrader", "assignments", "formgraders", "nbgrader_version"):
                with pytest.raises(HTTPError, match="404"):
                    get(address)
        finally:
            os.killpg(server.pid, signal.SIGTERM)
    assert "nbgrader" not in log.lower()
    installed = {extension["name"] for extension in page["federated_extensions"]}
    brought = {name for name in installed if re.search("nbgrader|jupyter-notebook", name)}
    assert len(brought) == 2 and brought <= set(page["disabledExtensions"])
