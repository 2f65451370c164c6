"""Running a student's notebook to its end, whatever its cells do."""

import hashlib
import logging
import os
import shutil
from contextlib import suppress
from copy import deepcopy
from pathlib import Path
from tempfile import gettempdir
from typing import Any

from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat.v4 import new_code_cell
from nbgrader.converters import NbGraderException
from nbgrader.preprocessors import Execute
from nbgrader.utils import temp_attrs

from psc.course.marking import stored
from psc.course.marking.cell_endings import ENDINGS, Ending, read_reply
from psc.course.marking.cells import Cell, Notebook, Resources, is_lesson, is_spare, is_test
from psc.course.marking.confinement import MarkingKernel
from psc.course.marking.folders import scratch_beside
from psc.course.marking.outputs import disarm

_EXTENSION = "--IPKernelApp.extra_extensions=psc.course.marking.kernel"
_FLOOD = 2000  # outputs of one cell, beyond which no more are even read


class ExecuteToTheEnd(Execute):
    """If a cell kills or jams the kernel, starts again without that cell.

    If points are lost, runs again with the spare cells, and keeps that run if it earns more.
    Each run is in a fresh copy of the student's files. Leaves an `Ending` for each cell.
    """

    def preprocess(
        self, nb: Notebook, resources: Resources, km: None = None
    ) -> tuple[Notebook, Resources]:
        self._ours = is_lesson(nb)
        if stored.UNFINISHED not in nb.metadata:
            raise NbGraderException("Remove your c.Autograde.exporter_class: psc needs it.")
        self.kernel_manager_class, self.shutdown_kernel = MarkingKernel, "immediate"
        self.store_widget_state = False
        if not self._ours:
            return self._run_in_a_copy(nb, resources), resources
        self.log = logging.Logger("", logging.CRITICAL)  # the findings tell of a kernel that stops
        # Output that is late, or lost in a flood, is no reason to fail a cell that has replied.
        arguments = [*self.extra_arguments, _EXTENSION]
        with temp_attrs(self, extra_arguments=arguments, raise_on_iopub_timeout=False):
            done, resources[ENDINGS] = self._better_run(nb, resources)
        return done, resources

    def _run_in_a_copy(self, nb: Notebook, resources: Resources) -> Notebook:
        folder = resources["metadata"]["path"]
        place = gettempdir() if len(gettempdir()) < 50 or os.name == "nt" else "/tmp"  # for sockets
        name = hashlib.sha256(os.fsencode(folder)).hexdigest()[:8]
        with scratch_beside(Path(place, f"psc{name}").resolve()) as self._scratch:
            copy = shutil.copytree(folder, self._scratch / "work")
            there = {**resources, "metadata": {**resources["metadata"], "path": str(copy)}}
            return super().preprocess(deepcopy(nb), there)[0]

    def create_kernel_manager(self) -> MarkingKernel:
        (kernel := super().create_kernel_manager()).work_in(self._scratch)
        return kernel

    def _better_run(self, nb: Notebook, resources: Resources) -> tuple[Notebook, list[Ending]]:
        as_handed_in = deepcopy(nb)
        as_handed_in.cells = [cell for cell in nb.cells if not is_spare(cell)]
        first = self._run_without_fatal_cells(as_handed_in, resources)
        if not _points_lost(first) or not any(map(is_spare, nb.cells)):
            return first
        return min(first, self._run_without_fatal_cells(nb, resources), key=_points_lost)

    def _run_without_fatal_cells(
        self, nb: Notebook, resources: Resources
    ) -> tuple[Notebook, list[Ending]]:
        self._fatal: set[int] = set()
        while True:
            self._endings: list[Ending] = []
            self._running: int | None = None
            try:
                return self._run_in_a_copy(nb, resources), self._endings
            except (DeadKernelError, CellTimeoutError):
                if self._running is None:
                    raise
                self._fatal.add(self._running)

    def preprocess_cell(
        self, cell: Cell, resources: Resources, index: int
    ) -> tuple[Cell, Resources]:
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

    def _run(self, cell: Cell, index: int) -> Ending:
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

    def process_message(self, msg: dict[str, Any], cell: Cell, cell_index: int) -> Any:
        self._idle = msg["content"].get("execution_state") == "idle"
        is_flood = len(cell.outputs) >= _FLOOD and msg["msg_type"] in ("stream", "display_data")
        if self._ours and is_flood:
            return None
        disarm(msg["content"].get("data", {}))
        if self._ours and msg["msg_type"] == "stream":  # outputs.py keeps far less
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


def _points_lost(run: tuple[Notebook, list[Ending]]) -> float:
    return sum(
        float(cell.metadata.nbgrader.points)
        for cell, ending in zip(run[0].cells, run[1], strict=True)
        if is_test(cell) and not ending.passes(cell)
    )
