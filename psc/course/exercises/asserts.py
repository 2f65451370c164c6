"""Tells a learner what a failed `assert` means: a check's advice, or how to restore the lesson."""

import os
from traceback import walk_tb
from typing import Any

from IPython import get_ipython
from IPython.display import Markdown, display

from psc.course.exercises.check import LATEST

ADVICE = """\
**If that `assert` is the lesson's, and not your own,** it checks a claim that the text makes. It \
failed because you have changed something that the text relies on, here or in a cell above: a \
number, a function, or a name that you used again.

- **To carry on with your experiment,** put a `#` before that `assert`, and run the cell again. \
The text may no longer fit what you see.
- **To get back,** undo your edits (Ctrl+Z or Cmd+Z, in each cell), and delete any cell of yours \
that reuses one of the lesson's names. Then restart the kernel, and run all cells.
- **For a fresh copy,** first rename this notebook, which keeps your work. Then download the \
lesson again; or, in a clone, run `!git restore NAME.ipynb` in a cell, with the old name in place \
of NAME. The fresh copy appears beside yours, ready to open.
"""


def explain_failed_asserts() -> None:
    """From now on, in IPython. While homework is marked, an `assert` may be a teacher's test."""
    if (shell := get_ipython()) and "NBGRADER_EXECUTION" not in os.environ:
        shell.events.register("post_run_cell", _explain)


def _explain(result: Any) -> None:
    """Only an `assert` in the notebook needs this. A library's gives its own cause."""
    error = getattr(result, "error_in_exec", None)
    verdict = LATEST.pop() if LATEST else None  # so that it explains no later cell
    if not isinstance(error, AssertionError):
        return
    *_, (frame, _) = walk_tb(error.__traceback__)
    if frame.f_globals.get("__name__") != "__main__":
        return
    if verdict is not None and not verdict.passed:
        display(verdict)
    elif not error.args:
        display(Markdown(ADVICE))
