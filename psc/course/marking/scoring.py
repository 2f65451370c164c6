"""Giving each point by the check's verdict, and naming whatever else has cost one.

nbgrader gives a test its points unless its outputs hold an error or a line on stderr. So a test's
outputs are rewritten here, to hold an error exactly when it has failed.
"""

import re
from collections.abc import Iterator

from nbformat import NotebookNode
from nbformat.v4 import new_output
from nbgrader.preprocessors import NbGraderPreprocessor

from psc.course.exercises.check import Verdict
from psc.course.marking import stored
from psc.course.marking.cell_endings import ENDINGS, Ending
from psc.course.marking.cells import (
    Cell,
    Notebook,
    Resources,
    exercises_checked,
    grade_id,
    is_lesson,
    is_spare,
    is_test,
)
from psc.course.marking.findings import Finding, Kind

Run = list[tuple[Cell, Ending]]
_MOST_ERRORS = 5  # the later ones mostly follow from the first
# A lesson's own cell raises these for want of a package, a file or memory, and not for an answer.
_OF_THE_MACHINE = re.compile("Import|NotFound|Memory|Permission|OSError|Connection")


class ScoreByVerdict(NbGraderPreprocessor):
    """The findings go from cause to effect, and end with what was mended at no cost."""

    def preprocess(self, nb: Notebook, resources: Resources) -> tuple[Notebook, Resources]:
        seen_to_pass = set(nb.metadata.pop(stored.UNFINISHED, []))
        if not is_lesson(nb):
            stored.store(nb, [*stored.findings(nb), *_faults_of_the_machine(nb)])
            return nb, resources
        run = list(zip(nb.cells, resources.pop(ENDINGS), strict=True))
        findings, last_lost = stored.findings(nb), -1
        doubts: list[Finding] = []
        for index, (cell, ending) in enumerate(run):
            if ending.stopped:  # its traceback may quote the reference answer
                cell.outputs = [_failure(f"{_where(cell)} {ending.stopped}.")]
            elif is_test(cell) and (theirs := _pass_of_their_version(cell, ending, run)):
                text = f"{_where(cell)} has its point, as the student's version passes."
                findings.append(Finding(Kind.MENDED, text))
                ending = theirs
            if is_test(cell) and not ending.stopped:
                cell.outputs = _outputs(cell, ending)
            if is_test(cell) and not ending.passes(cell):
                last_lost = index
                doubts += _doubts(cell, ending, run, seen_to_pass)
        if not any(finding.kind is Kind.DAMAGED for finding in findings):  # or that says it all
            findings += [*_causes(run, last_lost), *doubts]
            stored.store(nb, sorted(findings, key=lambda finding: finding.kind is Kind.MENDED))
        return nb, resources


def _pass_of_their_version(cell: Cell, ending: Ending, run: Run) -> Ending | None:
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


def _outputs(cell: Cell, ending: Ending) -> list[NotebookNode]:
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


def _doubts(cell: Cell, ending: Ending, run: Run, seen: set[str]) -> Iterator[Finding]:
    """Why the 0 for a test that failed may not be fair."""
    numbers, verdicts = set(exercises_checked(cell)), ending.verdicts_on(cell)
    passed = {number for _, other in run for number, verdict in other.verdicts if verdict.passed}
    if verdicts and all(verdict.passed for verdict in verdicts):
        return  # a hidden test failed, and is named with the errors
    if ending.lacks_verdict(cell) and not ending.error and not ending.stopped:
        text = f"{_where(cell)} gave no verdict: `check` was replaced, or psc did not load."
        yield Finding(Kind.OUR_FAULT, text)
    zero = f"{_where(cell)} scores 0"
    if ending.passes_later:
        yield Finding(Kind.HARSH, f"{zero}, but passes once the cells below it have run.")
    elif numbers & passed:
        yield Finding(Kind.HARSH, f"{zero}, but the same check passes in another cell.")
    elif numbers & seen:
        text = f"{zero} when run from the top, but passed on the student's screen."
        yield Finding(Kind.HARSH, text)


def _causes(run: Run, last_lost: int) -> Iterator[Finding]:
    """What went wrong, in the order of the cells. An error that cost nothing is left out."""
    spares = [index for index, (cell, _) in enumerate(run) if is_spare(cell)]
    errors = 0
    for index, (cell, ending) in enumerate(run):
        if index in spares[:1]:
            others = f" So were {len(spares) - 1} more of its cells." if spares[1:] else ""
            text = f"The lesson's cell that starts {_start(cell)} had been changed or removed, and"
            yield Finding(Kind.CAUSE, f"{text} was run as it was handed out.{others}")
        is_ours = index < last_lost and stored.AS_GIVEN in cell.metadata
        # A test of the teacher's own has no other way to fail than by raising.
        is_fault = exercises_checked(cell) or not is_test(cell)
        if ending.stopped:
            kind = Kind.OUR_FAULT if is_ours else Kind.HARSH
            yield Finding(kind, f"{_where(cell)} {ending.stopped}.")
        elif ending.error and is_fault and (index <= last_lost or index + 1 in spares):
            name, value = ending.error["ename"], ending.error["evalue"]
            kind = Kind.OUR_FAULT if is_ours and _OF_THE_MACHINE.search(name) else Kind.CAUSE
            errors += kind is Kind.CAUSE
            if errors <= _MOST_ERRORS or kind is Kind.OUR_FAULT:
                yield Finding(kind, f"{_where(cell)} raised {name}({value!r:.120}).")
    if errors > _MOST_ERRORS:
        yield Finding(Kind.CAUSE, f"Later cells raised {errors - _MOST_ERRORS} more.")


def _faults_of_the_machine(notebook: Notebook) -> Iterator[Finding]:
    """In a notebook that nbgrader's rules mark, where only the outputs show them."""
    for cell in (cell for cell in notebook.cells if stored.AS_GIVEN in cell.metadata):
        for name in (output.get("ename", "") for output in cell.get("outputs", [])):
            if _OF_THE_MACHINE.search(name):
                yield Finding(Kind.OUR_FAULT, f"{_where(cell)} raised {name}.")


def _where(cell: Cell) -> str:
    name = grade_id(cell)
    return f"Cell {name}" if name else f"The cell that starts {_start(cell)}"


def _start(cell: Cell) -> str:
    return repr(cell.source.strip().partition("\n")[0][:40])


def _success(verdict: Verdict) -> NotebookNode:
    data = {"text/html": verdict._repr_html_(), "text/plain": verdict.message}
    return new_output("display_data", data=data)


def _failure(message: str) -> NotebookNode:
    return new_output("error", ename="NoPoint", evalue=message, traceback=[message])
