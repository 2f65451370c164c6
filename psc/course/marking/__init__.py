"""Homework: setting it, and what nbgrader needs to mark it. Only marking it needs nbgrader.

steps.py hands the plug-ins to nbgrader, in this order:

    to set it      assignment, blanks, teacher_edits
    to collect it  downloads, platforms
    to read it     submission, mending, lost_cells
    to run it      run, kernel, cell_endings
    to score it    scoring, output_limits, notes
    to report it   table, problems, stale_marks

All of them share cells, folders and wildcards.
"""

from typing import Any


def configure(c: Any) -> None:
    """Set up psc's marking. Teachers' nbgrader_config.py files call this, so it stays here."""
    from psc.course.marking import steps

    steps.configure(c)
