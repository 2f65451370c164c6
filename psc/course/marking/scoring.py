"""Giving each point by the check's verdict, and naming whatever else has cost one.

nbgrader gives a test its points unless its outputs hold an error or a line on stderr. So a test's
outputs are rewritten here, to hold an error exactly when it has failed.
"""

from collections.abc import Iterator
from typing import Any

from nbformat.v4 import new_output
from nbgrader.preprocessors import NbGraderPreprocessor

from psc.course.exercises.check import Verdict
from psc.course.marking import stored
from psc.course.marking.cell_endings import ENDINGS, Ending
from psc.course.marking.cells import exercises_checked, grade_id, is_lesson, is_spare, is_test

_MOST_ERRORS = 5  # the later ones mostly follow from the first


class ScoreByVerdict(NbGraderPreprocessor):
    """The problems go from cause to effect, and end with what was mended at no cost."""

    def preprocess(self, nb: Any, resources: Any) -> tuple[Any, Any]:
        reading = nb.metadata.pop(stored.UNFINISHED, None)
        if not is_lesson(nb):
            return nb, resources
        run = list(zip(nb.cells, resources.pop(ENDINGS), strict=True))
        mended, last_lost = nb.metadata[stored.NOTES], -1
        doubts: list[str] = []
        for index, (cell, ending) in enumerate(run):
            if ending.stopped:  # its traceback may quote the reference answer
                cell.outputs = [_failure(f"{_where(cell)} {ending.stopped}.")]
            elif is_test(cell) and (theirs := _pass_of_their_version(cell, ending, run)):
                mended.append(f"{_where(cell)} has its point, as the student's version passes.")
                ending = theirs
            if is_test(cell) and not ending.stopped:
                cell.outputs = _outputs(cell, ending)
            if is_test(cell) and not ending.passes(cell):
                last_lost = index
                doubts += _doubts(cell, ending, run, set(reading.seen_to_pass))
        if reading.is_the_lesson:  # or else the one note that it has says it all
            causes = [*reading.missing, *_causes(run, last_lost)]
            harmless = [note for note in mended if note not in reading.missing]
            nb.metadata[stored.NOTES] = [*causes, *doubts, *harmless]
        return nb, resources


def _pass_of_their_version(cell: Any, ending: Ending, run: list[tuple[Any, Ending]]) -> Any:
    """An answer in the check's cell counts, even inside the call: check("4.1", 0.8).

    Tests that the teacher has added to the cell cannot reach such an answer, so then it does not.
    """
    lines = [line for line in cell.source.splitlines() if line.partition("#")[0].strip()]
    if ending.passes(cell) or len(lines) > 1:
        return None
    for other, theirs in run:
        if other.metadata.get(stored.VERSION_OF) == grade_id(cell):
            last = [pair for pair in theirs.verdicts if pair[0] in exercises_checked(cell)][-1:]
            if last and last[0][1].passed:
                return Ending(last)
    return None


def _outputs(cell: Any, ending: Ending) -> list[Any]:
    """What the test showed, made harmless, and last of all whatever decides its points."""
    shown = [output for output in cell.outputs if output.output_type in ("stream", "display_data")]
    for output in shown:
        if output.output_type == "stream":
            output.name = "stdout"
    verdicts = ending.verdicts_on(cell)
    if wrong := [verdict for verdict in verdicts if not verdict.passed]:
        return [*shown, _failure(wrong[0].message)]
    if ending.error:
        return [*shown, new_output("error", **ending.error)]
    if ending.lacks_verdict(cell):
        return [*shown, _failure("The check gave no verdict.")]
    if verdicts:
        return [*shown, _success(verdicts[-1])]
    # A test of the teacher's own may end in a number, for part of its points.
    return shown + [output for output in cell.outputs if output.output_type == "execute_result"]


def _doubts(
    cell: Any, ending: Ending, run: list[tuple[Any, Ending]], seen: set[str]
) -> Iterator[str]:
    """Why the 0 for a test that failed may not be fair."""
    numbers, verdicts = set(exercises_checked(cell)), ending.verdicts_on(cell)
    passed = {number for _, other in run for number, verdict in other.verdicts if verdict.passed}
    if verdicts and all(verdict.passed for verdict in verdicts):
        return  # a hidden test failed, and is named with the errors
    if ending.lacks_verdict(cell) and not ending.error and not ending.stopped:
        yield f"{_where(cell)} gave no verdict: `check` was replaced, or the kernel's psc is old."
    if ending.passes_later:
        yield f"{_where(cell)} scores 0, but passes once the cells below it have run."
    elif numbers & passed:
        yield f"{_where(cell)} scores 0, but the same check passes in another cell."
    elif numbers & seen:
        yield f"{_where(cell)} scores 0 when run from the top, but passed on the student's screen."


def _causes(run: list[tuple[Any, Ending]], last_lost: int) -> Iterator[str]:
    """What went wrong, in the order of the cells. An error that cost nothing is left out."""
    spares = [index for index, (cell, _) in enumerate(run) if is_spare(cell)]
    errors = 0
    for index, (cell, ending) in enumerate(run):
        if index in spares[:1]:
            others = f" So were {len(spares) - 1} more of its cells." if spares[1:] else ""
            yield (
                f"The lesson's cell that starts {_start(cell)} had been changed or removed, and "
                f"was run as it was handed out.{others}"
            )
        # A test of the teacher's own has no other way to fail than by raising.
        is_fault = exercises_checked(cell) or not is_test(cell)
        if ending.stopped:
            yield f"{_where(cell)} {ending.stopped}."
        elif ending.error and is_fault and (index <= last_lost or index + 1 in spares):
            errors += 1
            if errors <= _MOST_ERRORS:
                name, value = ending.error["ename"], ending.error["evalue"]
                yield f"{_where(cell)} raised {name}({value!r:.120})."
    if errors > _MOST_ERRORS:
        yield f"Later cells raised {errors - _MOST_ERRORS} more."


def _where(cell: Any) -> str:
    name = grade_id(cell)
    return f"Cell {name}" if name else f"The cell that starts {_start(cell)}"


def _start(cell: Any) -> str:
    return repr(cell.source.strip().partition("\n")[0][:40])


def _success(verdict: Verdict) -> Any:
    data = {"text/html": verdict._repr_html_(), "text/plain": verdict.message}
    return new_output("display_data", data=data)


def _failure(message: str) -> Any:
    return new_output("error", ename="NoPoint", evalue=message, traceback=[message])
