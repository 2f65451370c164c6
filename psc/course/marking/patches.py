"""Changes to nbgrader that no setting reaches."""

import glob
import os
import sys
import warnings
from pathlib import Path
from types import SimpleNamespace

from nbgrader import utils
from nbgrader.apps import api
from nbgrader.converters import base


def apply() -> None:
    warnings.filterwarnings("ignore", "Object of type <Submitted")  # harmless, for each new student
    # nbgrader looks for files by patterns, and so takes the [ in a student's name for a wildcard.
    for module in (api, base, utils):
        module.glob = SimpleNamespace(**vars(glob) | {"glob": find})
    # Formgrader serves a student's files as its own, so a script in one would act as the teacher.
    if pages := sys.modules.get("nbgrader.server_extensions.formgrader.handlers"):
        rule = "Content-Security-Policy", "script-src 'none'"
        pages.SubmissionFilesHandler.set_extra_headers = lambda self, _: self.add_header(*rule)


def find(pattern: str) -> list[str]:
    """As `glob.glob`, but as much of the pattern as names a real folder holds no wildcard."""
    path = Path(pattern)
    for folder in (path, *path.parents):
        if "*" not in folder.parts and os.path.isdir(folder):
            if glob.escape(str(folder)) != str(folder):
                pattern = str(glob.escape(str(folder)) / path.relative_to(folder))
            break
    return glob.glob(pattern)
