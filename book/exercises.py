"""Exercises on a page: a box for a number or a word, and for the rest, where to do them."""

import json
import re
from html import escape
from typing import Any

from nbformat.v4 import new_markdown_cell

from psc.course.exercises import EXERCISES, typed
from psc.course.exercises.check import Verdict, unread, verdict
from psc.course.exercises.kinds import Value
from psc.course.marking.cells import exercises_checked
from psc.course.publishing import tagged


def as_boxes(cells: list[Any], links: list[str]) -> list[Any]:
    """The cells, with HTML in place of each check. answers.js makes the boxes."""
    result: list[Any] = []
    where = " ".join(f"{link}." for link in links)
    for cell in cells:
        if not tagged(cell, "check"):
            result.append(cell)
            continue
        (name,) = exercises_checked(cell)
        rules = ""
        if isinstance(exercise := EXERCISES[name], Value):
            rules = f' data-name="{name}" data-rules="{escape(json.dumps(_rules(exercise)))}"'
            if re.fullmatch(r"\w+ = \.\.\.", result[-1].source):  # the box stands for that too
                result.pop()
        note = f"<p>This exercise is checked in the notebook, not on this page. {where}</p>"
        result.append(new_markdown_cell(f'<div class="answer"{rules}>{note}</div>'))
    return result


def _rules(exercise: Value) -> dict[str, Any]:
    """How `check` reads an answer, and the verdicts that it gives."""

    def told(found: Verdict) -> dict[str, str]:
        return {"message": found.message, "colour": found.colour}

    return {
        "tidying": [(pattern, new.replace("\\", "$")) for pattern, new in typed.TIDYING],
        "ambiguous": typed.AMBIGUOUS,
        "number": typed.NUMBER,
        "words": [(word, told(verdict(fault))) for word, fault in exercise.words().items()],
        "ranges": [(low, high, told(verdict(fault))) for low, high, fault in exercise.ranges()],
        "twoMeanings": told(unread(typed.TWO_MEANINGS)),
        "unread": told(unread(typed.NO_WORD if exercise.words() else typed.NO_NUMBER)),
    }
