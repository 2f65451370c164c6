"""The IPython extension that is loaded into the kernel that runs a student's notebook."""

import gc
import sys
from typing import Any

from psc.course.exercises.check import RECORDERS, Verdict


def load_ipython_extension(shell: Any) -> None:
    streams = {"stdout": sys.stdout, "stderr": sys.stderr}

    def record(exercise: str, verdict: Verdict) -> None:
        """A payload goes with the kernel's reply, which no printing or clearing can reach."""
        facts = {"exercise": exercise, "passed": verdict.passed, "message": verdict.message[:2000]}
        shell.payload_manager.write_payload({"source": "psc", **facts}, single=False)

    def reopen_streams() -> None:
        """The kernel sends no reply if a cell leaves a closed file in the place of either."""
        for name, stream in streams.items():
            if getattr(getattr(sys, name), "closed", False):
                setattr(sys, name, stream)

    gc.freeze()  # the libraries need no searching for garbage
    gc.set_threshold(20_000)
    RECORDERS.append(record)
    shell.events.register("post_execute", reopen_streams)
