"""Each editor's server, on loopback, with its settings in a folder of its own."""

import json
import os
import re
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import psutil

ROOT = Path(__file__).parents[1]
OFFLINE = [
    "--no-browser",
    "--LabApp.extension_manager=readonly",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
]
# With no make, as under conda or on a hub. It serves Notebook 7 and classic Notebook too.
BARE_LAB = [sys.executable, "-m", "jupyterlab", "--ip=127.0.0.1", "--allow-root", *OFFLINE]
# `make lab`, in the environment that runs the tests, which it must not install again.
MAKE_LAB = [
    "make",
    f"--file={ROOT / 'Makefile'}",
    f"--assume-old={sys.prefix}/.course",
    f"VENV={sys.prefix}",
    f"LAB_ARGS={' '.join(OFFLINE)}",
    "lab",
]


@contextmanager
def serving(command, home, ready, environment):
    """Runs a server in home/course, and yields the address that `ready` finds in home/log."""
    with (home / "log").open("wb") as log:
        server = subprocess.Popen(
            command,
            cwd=home / "course",
            env=os.environ | environment,
            stdout=log,
            stderr=log,
            start_new_session=True,
        )
    try:
        for _ in range(1800):
            text = (home / "log").read_text("utf-8", errors="replace")
            found = re.search(ready, text)
            if (found and is_listening(found[1])) or server.poll() is not None:
                break
            time.sleep(0.1)
        assert found, text
        yield found[1]
    finally:
        if server.poll() is None:
            os.killpg(server.pid, signal.SIGTERM)
        server.wait(60)


def is_listening(address):
    """Jupyter announces its address just before it listens there."""
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", urlsplit(address).port)) == 0


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def soon(condition):
    """What `condition` gives once that is true, or None after a minute."""
    for _ in range(600):
        if found := condition():
            return found
        time.sleep(0.1)
    return None


def copy_course(home):
    """Put the lessons, the manual and the editor's settings where a server will run."""
    for folder in ("notebooks", "binder", "docs"):
        shutil.copytree(ROOT / folder, home / "course" / folder)


def set_up_jupyter(home):
    """Follow the browser's theme. Draw every cell, even out of view, so that all can be counted."""
    for plugin, settings in {
        "apputils-extension/themes": {"adaptive-theme": True},
        "notebook-extension/tracker": {"windowingMode": "none"},
    }.items():
        path = home / f"config/lab/user-settings/@jupyterlab/{plugin}.jupyterlab-settings"
        path.parent.mkdir(parents=True)
        path.write_text(json.dumps(settings), "utf-8")


@contextmanager
def jupyter(home, command=BARE_LAB, **variables):
    """Yields a function from a path on the server to its address."""
    token = secrets.token_hex()
    environment = {
        "JUPYTER_TOKEN": token,
        "JUPYTER_CONFIG_DIR": str(home / "config"),
        "JUPYTER_DATA_DIR": str(home / "data"),
        "JUPYTER_RUNTIME_DIR": str(home / "runtime"),
        **variables,
    }
    with serving(command, home, r"is running at:\n.*(http://[\d.:]+/)", environment) as url:
        yield lambda path: f"{url}{path}?token={token}"


@contextmanager
def vs_code(home, trusted=True):
    """Yields the address of VS Code. For its Jupyter extension, browser/replay/ stands in."""
    program = shutil.which(os.environ.get("PSC_CODE_SERVER", "code-server"))
    assert program, "Install code-server from conda-forge, or set PSC_CODE_SERVER to its path."
    settings = {
        "chat.disableAIFeatures": True,
        "remote.autoForwardPorts": False,
        "security.workspace.trust.startupPrompt": "never",
        "window.autoDetectColorScheme": True,
        "workbench.secondarySideBar.defaultVisibility": "hidden",
        "workbench.startupEditor": "none",
    }
    (home / "data/User").mkdir(parents=True)
    (home / "data/User/settings.json").write_text(json.dumps(settings), "utf-8")
    shutil.copytree(Path(__file__).parent / "browser/replay", home / "extensions/replay")
    command = [program, "--auth=none", "--bind-addr=127.0.0.1:0", "--config=../config.yaml"]
    command += ["--user-data-dir=../data", "--extensions-dir=../extensions"]
    command += ["--disable-telemetry", "--disable-update-check"]
    command += ["--disable-workspace-trust"] * trusted
    environment = {
        "PATH": os.pathsep.join([str(Path(program).parent), *os.get_exec_path()]),  # for its node
        "EXTENSIONS_GALLERY": "{}",
        "XDG_DATA_HOME": str(home / "data"),
    }
    with serving(command, home, r"listening on (http://[\d.:]+/)", environment) as url:
        yield f"{url}?folder={home / 'course'}"
