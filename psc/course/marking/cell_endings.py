"""How a cell ended, as the kernel's reply tells it. No output has a say in that."""

from dataclasses import dataclass, field
from typing import Any

from psc.course.exercises.check import Verdict
from psc.course.marking.cells import Cell, exercises_checked, is_check

ENDINGS = "psc_endings"  # where running leaves them for scoring, in nbconvert's resources


@dataclass
class Ending:
    verdicts: list[tuple[str, Verdict]] = field(default_factory=list)  # by exercise, in order
    error: dict[str, Any] | None = None  # what it raised: ename, evalue and traceback
    stopped: str | None = None  # why it came to no end of its own
    passes_later: bool = False  # a test that failed, and passed after the notebook's last cell

    def verdicts_on(self, cell: Cell) -> list[Verdict]:
        """Those that the cell's own text asks for. An answer may run other checks."""
        numbers = exercises_checked(cell)
        if is_check(cell) and not numbers:  # the teacher has worded the call in another way
            return [verdict for _, verdict in self.verdicts]
        return [verdict for number, verdict in self.verdicts if number in numbers]

    def lacks_verdict(self, cell: Cell) -> bool:
        return bool(is_check(cell) or exercises_checked(cell)) and not self.verdicts_on(cell)

    def passes(self, cell: Cell) -> bool:
        if self.error or self.stopped or self.lacks_verdict(cell):
            return False
        return all(verdict.passed for verdict in self.verdicts_on(cell))


def read_reply(content: dict[str, Any]) -> Ending:
    ending = Ending()
    for item in content.get("payload", []):
        if item["source"] == "psc":
            ending.verdicts.append((item["exercise"], Verdict(item["passed"], item["message"])))
    if content["status"] == "error":
        ending.error = {key: content[key] for key in ("ename", "evalue", "traceback")}
    return ending
