"""The `check` that a learner calls, and its verdict."""

import os
import sys
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from html import escape
from typing import Any

from psc._data.arguments import Seed, as_generator
from psc.course.exercises import EXERCISES
from psc.course.exercises.diagnosis import Raised
from psc.course.exercises.kinds import NotAttemptedError, attempted
from psc.course.exercises.typed import UnreadError

PASSED = "data-psc-passed"  # in a pass's HTML, by which marking knows it in a saved notebook


@dataclass(frozen=True, repr=False)
class Verdict:
    passed: bool
    message: str
    judged: bool = True  # and not blank or unreadable

    def __bool__(self) -> bool:
        LATEST[:] = [self]
        return self.passed

    def __repr__(self) -> str:
        return self.message

    @property
    def colour(self) -> str:
        """Green for right, red for wrong, and grey for an answer that has not been judged."""
        if not self.judged:
            return "#888888"
        return "#009E73" if self.passed else "#D55E00"

    def _repr_html_(self) -> str:
        style = f"border-left: 4px solid {self.colour}; padding: 0.3em 0.8em"
        flag = f" {PASSED}" if self.passed else ""
        return f'<div style="{style}"{flag}>{escape(self.message)}</div>'


# The verdict that was last given or tested, for the note under a failed `assert`.
LATEST: list[Verdict] = []

# While psc marks a notebook, each verdict goes to the marker by this way, and not as output.
RECORDERS: list[Callable[[str, Verdict], None]] = []


class _Mark(Verdict):
    """A verdict for nbgrader on its own, as in `nbgrader validate`, which looks for stderr.

    Nothing is raised, so a student's own calls of `check` run as they did at home.
    """

    def _ipython_display_(self) -> None:
        from IPython.display import display

        if self.passed:
            display(Verdict(True, self.message))
        else:
            print(self.message, file=sys.stderr, flush=True)


def check(name: str, answer: Any, *, random_state: Seed = None) -> Verdict:
    """Judge an answer to the exercise `name`, on fresh inputs unless a seed is given."""
    name = str(name)  # its quotes are easily left off
    if name not in EXERCISES:
        raise ValueError(f"There is no exercise {name!r}. The names are: {', '.join(EXERCISES)}.")
    if "NBGRADER_EXECUTION" not in os.environ:  # nbgrader sets it to autograde and to validate
        LATEST[:] = [found := _judge(name, answer, random_state)]
        return found
    # A warning is no failure, and both streams are put back, whatever the answer does to them.
    with redirect_stdout(sys.stdout), redirect_stderr(sys.stdout):
        found = _judge(name, answer, 0 if random_state is None else random_state)
    for record in RECORDERS:
        record(name, found)
    return found if RECORDERS else _Mark(found.passed, found.message, found.judged)


def _judge(name: str, answer: Any, random_state: Seed) -> Verdict:
    rng = as_generator(random_state)
    try:
        fault = EXERCISES[name].fault(attempted(answer), rng)
    except NotAttemptedError:
        advice = "Not attempted yet: replace the ... above, then run both cells."
        return Verdict(False, advice, judged=False)
    except UnreadError as error:
        return unread(str(error))
    except Exception as error:
        fault = Raised.of(error).told()
        if not callable(answer):  # no code of the learner's ran: the check could not take it in
            return unread(fault)
    return verdict(fault)


def verdict(fault: str | None) -> Verdict:
    return Verdict(False, f"Not yet. {fault}") if fault else Verdict(True, "Right. Well done.")


def unread(advice: str) -> Verdict:
    return Verdict(False, f"Not read, so neither right nor wrong. {advice}", judged=False)
