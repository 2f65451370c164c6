"""nbgrader looks for files by patterns, and so takes the [ in a student's name for a wildcard."""

import glob
import os
from pathlib import Path
from types import SimpleNamespace

from nbgrader import utils
from nbgrader.apps import api
from nbgrader.converters import base


def take_names_literally() -> None:
    """No setting reaches nbgrader's searches, so the modules that make them get another `glob`."""
    for module in (api, base, utils):
        module.glob = SimpleNamespace(**vars(glob) | {"glob": find})


def find(pattern: str) -> list[str]:
    """As `glob.glob`, but as much of the pattern as names a real folder holds no wildcard."""
    path = Path(pattern)
    for folder in (path, *path.parents):
        if "*" not in folder.parts and os.path.isdir(folder):
            if glob.escape(str(folder)) != str(folder):
                pattern = str(glob.escape(str(folder)) / path.relative_to(folder))
            break
    return glob.glob(pattern)
