"""Running a student's notebook to its end, whatever its cells do."""

import shutil
from contextlib import suppress
from copy import deepcopy
from pathlib import Path
from typing import Any

from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat.v4 import new_code_cell
from nbgrader.converters import NbGraderException
from nbgrader.preprocessors import Execute

from psc.course.marking import stored
from psc.course.marking.cell_endings import ENDINGS, Ending, read_reply
from psc.course.marking.cells import is_lesson, is_spare, is_test
from psc.course.marking.folders import scratch_beside

_EXTENSION = "--IPKernelApp.extra_extensions=psc.course.marking."
_FLOOD = 2000  # outputs of one cell, beyond which no more are even read


class ExecuteToTheEnd(Execute):
    """If a cell kills or jams the kernel, starts again without that cell.

    If points are lost, runs again with the spare cells, and keeps that run if it earns more.
    Each run is in a fresh copy of the student's files. Leaves an `Ending` for each cell.
    """

    extra_arguments: list[str]
    raise_on_iopub_timeout: bool

    def preprocess(self, nb: Any, resources: Any = None, km: Any = None) -> tuple[Any, Any]:
        self._ours = is_lesson(nb)
        if self._ours and stored.UNFINISHED not in nb.metadata:
            raise NbGraderException(
                "Remove your c.Autograde.exporter_class: psc needs that setting."
            )
        usual = self.extra_arguments, self.raise_on_iopub_timeout
        try:
            if nb.metadata.get("kernelspec", {}).get("language", "python") == "python":
                self.extra_arguments = [*self.extra_arguments, f"{_EXTENSION}no_installs"]
            if not self._ours:
                return super().preprocess(nb, resources, km)
            self.extra_arguments = [*self.extra_arguments, f"{_EXTENSION}kernel"]
            # Output that is late, or lost in a flood, is no reason to fail a cell that has replied.
            self.raise_on_iopub_timeout = False
            done, resources[ENDINGS] = self._better_run(nb, resources, km)
            return done, resources
        finally:
            self.extra_arguments, self.raise_on_iopub_timeout = usual

    def _better_run(self, nb: Any, resources: Any, km: Any) -> tuple[Any, list[Ending]]:
        as_handed_in = deepcopy(nb)
        as_handed_in.cells = [cell for cell in nb.cells if not is_spare(cell)]
        first = self._run_without_fatal_cells(as_handed_in, resources, km)
        if not _points_lost(first) or not any(map(is_spare, nb.cells)):
            return first
        return min(first, self._run_without_fatal_cells(nb, resources, km), key=_points_lost)

    def _run_without_fatal_cells(self, nb: Any, resources: Any, km: Any) -> tuple[Any, Any]:
        self._fatal: set[int] = set()
        folder = Path(resources["metadata"]["path"])
        while True:
            self._endings: list[Ending] = []
            self._running: int | None = None
            try:
                with scratch_beside(folder) as copy:
                    shutil.copytree(folder, copy, dirs_exist_ok=True)
                    there = {**resources, "metadata": {**resources["metadata"], "path": str(copy)}}
                    return super().preprocess(deepcopy(nb), there, km)[0], self._endings
            except (DeadKernelError, CellTimeoutError):
                if self._running is None:
                    raise
                self._fatal.add(self._running)

    def preprocess_cell(self, cell: Any, resources: Any, index: int) -> tuple[Any, Any]:
        if not self._ours:
            return super().preprocess_cell(cell, resources, index)
        if index in self._fatal:
            self._endings.append(Ending(stopped="killed or jammed the kernel, and was left out"))
        else:
            self._running = index
            self._endings.append(self._run(cell, index))
        if index == len(self.nb.cells) - 1:
            with suppress(DeadKernelError, CellTimeoutError):
                self._try_failed_tests_again()
        return cell, resources

    def _run(self, cell: Any, index: int) -> Ending:
        self._ending, self._idle = Ending(), False
        self.execute_cell(cell, index, store_history=True)
        return self._ending

    def _try_failed_tests_again(self) -> None:
        """A student may have answered lower down, and then gone back up to run the check."""
        for cell, ending in zip(list(self.nb.cells), self._endings, strict=True):
            if is_test(cell) and not ending.stopped and not ending.passes(cell):
                self.nb.cells.append(copy := new_code_cell(cell.source))
                try:
                    ending.passes_later = self._run(copy, len(self.nb.cells) - 1).passes(cell)
                finally:
                    self.nb.cells.pop()

    def process_message(self, msg: dict[str, Any], cell: Any, cell_index: int) -> Any:
        self._idle = msg["content"].get("execution_state") == "idle"
        is_flood = len(cell.outputs) >= _FLOOD and msg["msg_type"] in ("stream", "display_data")
        if self._ours and is_flood:
            return None
        if self._ours and msg["msg_type"] == "stream":  # output_limits.py keeps far less
            msg["content"]["text"] = msg["content"]["text"][:50_000]
        return super().process_message(msg, cell, cell_index)

    def on_cell_executed(self, **kwargs: Any) -> None:
        super().on_cell_executed(**kwargs)
        if not self._ours:
            return
        content = kwargs["execute_reply"]["content"]
        # After exit() the kernel lives a moment longer, and a later cell would get the blame.
        if any(item["source"] == "ask_exit" for item in content.get("payload", [])):
            raise DeadKernelError("The cell called exit().")
        if content.get("ename") != "CellTimeoutError":
            self._ending = read_reply(content)
        elif self._idle:
            self._ending = Ending(stopped=f"was stopped at the time limit, {self.timeout} seconds")
        else:
            raise DeadKernelError("The cell could not be interrupted.")


def _points_lost(run: tuple[Any, list[Ending]]) -> float:
    return sum(
        float(cell.metadata.nbgrader.points)
        for cell, ending in zip(run[0].cells, run[1], strict=True)
        if is_test(cell) and not ending.passes(cell)
    )
