"""What psc stores in a marked notebook's metadata. Course folders hold these: rename none."""

from pathlib import Path
from typing import Any

from nbformat import NotebookNode

from psc.course import publishing

DIGEST = "psc_digest"  # of the work that was marked
SIDE_FILES = "psc_side_files"  # the digest of each file beside it, by name
NOTES = "psc_problems"  # what was amiss, as a list of sentences
UNFINISHED = "psc_unfinished"  # what reading leaves for scoring, which takes it away again
SPARE = "psc_spare"  # on a lesson's cell that is there in case the student's is broken
VERSION_OF = "psc_version_of"  # on a student's version of a locked cell: that cell's id

# Version 1.0.0 and those before it left these, in a notebook not yet run, and under a check.
_EARLIER_UNFINISHED, EARLIER_PASS = "psc_seen_to_pass", "Right. Well done."


def reading() -> Any:
    """What UNFINISHED holds: the notes on lost cells, and the checks that passed at home."""
    return NotebookNode(is_the_lesson=False, missing=[], seen_to_pass=[])


def marked_copy(path: Path) -> Any:
    """The notebook in autograded/, or None unless its marking came to an end.

    nbgrader writes it twice: before it is run, and again once its marks are in the gradebook.
    """
    try:
        notebook = publishing.read(path)
    except ValueError:
        return None
    return None if notebook.metadata.keys() & {UNFINISHED, _EARLIER_UNFINISHED} else notebook
