"""Homework: setting it, and what nbgrader needs to mark it. Only marking it needs nbgrader.

steps.py hands the plug-ins to nbgrader. In the order of a week's work, the files are:

    to set it        assignment, blanks, teacher_edits
    to collect it    downloads, collecting, roster
    to read it       submission, copies, mending, lost_cells, written
    to run it        run, confinement, kernel, cell_endings
    to score it      scoring, outputs, notes
    to assess it     assessment, findings, hand_marks, table
    to hand it back  hand_back, matching, spreadsheet, platforms/

week runs them as one command. All of them share cells, folders and patches. What a marked notebook
records is in stored, and what earlier releases left is read by earlier.
"""

import sys

from traitlets.config import Config


def configure(c: Config) -> None:
    """Set up psc's marking. Teachers' nbgrader_config.py files call this, so it stays here."""
    try:
        from psc.course.marking import steps

        steps.configure(c)
    except Exception as error:
        # nbgrader would log an exception and go on without psc. But Jupyter's server reads these
        # settings too, and the teacher may need it to mend them.
        server = sys.modules.get("jupyter_server.serverapp")
        if server and server.ServerApp.initialized():
            raise
        sys.exit(
            f"error: psc's marking cannot be set up: {error!r}\nTo install the nbgrader that it "
            'was made for, run in your copy of the course: pip install ".[course,teach]"'
        )
