"""What can be found about a student's work, and the one table of what each finding leads to."""

from dataclasses import dataclass
from enum import Enum, IntEnum, auto, unique
from itertools import groupby


class Action(IntEnum):
    """The gravest among a student's findings decides."""

    SEND = auto()  # the mark goes out
    NAME = auto()  # it goes out, and the report names the student
    ASK = auto()  # it is held back until the teacher releases it
    RETRY = auto()  # the same, and the work is marked again, in case the fault has been mended
    WAIT = auto()  # it is held back until the cause has gone
    MARK = auto()  # the same, and marking the work again removes the cause


@unique
class Kind(Enum):
    """Marked notebooks hold these names: rename none."""

    # Found by marking
    MENDED = Action.SEND, "the notebook was repaired, at no cost"
    CAUSE = Action.SEND, "what the student did cost points"
    HARSH = Action.NAME, "a 0 by the rules, for an answer that may be right, or was stopped"
    DAMAGED = Action.ASK, "a file cannot be read, or is not the lesson"
    OUR_FAULT = Action.RETRY, "a point was lost, perhaps to psc or to this machine"
    # Found in the course folder
    ADJUSTED = Action.SEND, "a mark by hand, a blank question, an older copy or a late penalty"
    MISSING = Action.NAME, "a notebook is lacking, or a file was not marked"
    MISPLACED = Action.ASK, "the work may be elsewhere"
    TOO_HIGH = Action.ASK, "a mark by hand is above its cell's points"
    BY_HAND = Action.WAIT, "a mark by hand is still to be given or confirmed"
    UNCOLLECTED = Action.WAIT, "a download may hold newer work"
    NO_FEEDBACK = Action.WAIT, "its pages could not be written"
    STALE = Action.MARK, "the work as it stands has not been marked"
    # Found in the platform's sheet
    REMARK = Action.NAME, "a draft, a date near the download's, or a change to the mark"
    SUPERSEDED = Action.ASK, "the submission is newer than the work here, or has gone"
    NOT_OUR_MARK = Action.ASK, "the sheet has a mark that psc did not send"
    NO_CELL = Action.WAIT, "the sheet has no place that would take the mark"

    @property
    def action(self) -> Action:
        return self.value[0]


@dataclass(frozen=True)
class Finding:
    kind: Kind
    text: str
    place: str = ""  # the notebook, if it is about one


def in_lines(findings: list[Finding], least: Action = Action.SEND) -> list[str]:
    """A line for each notebook, and for each finding that is no notebook's."""
    lines, shown = [], [finding for finding in findings if finding.kind.action >= least]
    for place, group in groupby(shown, lambda finding: finding.place):
        texts = [finding.text for finding in group]
        lines += [f"{place}: {' '.join(texts)}"] if place else texts
    return lines
