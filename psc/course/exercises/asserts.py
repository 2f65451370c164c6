"""Tells a learner what a lesson's failed `assert` means, and how to get back."""

import os
from traceback import walk_tb
from typing import Any

from IPython import get_ipython
from IPython.display import Markdown, display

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
    """Only a bare `assert` in the notebook needs this: any other gives its own cause."""
    error = getattr(result, "error_in_exec", None)
    if isinstance(error, AssertionError) and not error.args:
        *_, (frame, _) = walk_tb(error.__traceback__)
        if frame.f_globals.get("__name__") == "__main__":
            display(Markdown(ADVICE))
