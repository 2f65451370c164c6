"""Each notebook's running time, its kernel's peak memory, and its widget's redraw time."""

import json
import time
from pathlib import Path

from nbclient import NotebookClient
from nbformat.v4 import new_code_cell

from benchmarks.common import header, row
from psc.course import publishing

# Run in the kernel after the lesson. VmHWM, the peak resident memory, is NaN off Linux.
PROBE = """
import gc, json, re, sys, time
from psc.course.figures.sliders import Explorer

def probe(began=time.perf_counter()):
    redraws = []
    for explorer in [item for item in gc.get_objects() if type(item) is Explorer]:
        for control in explorer.controls.values():
            for value in getattr(control, "options", None) or (control.min, control.max):
                if value != control.value:
                    start = time.perf_counter()
                    control.value = value
                    redraws.append(time.perf_counter() - start)
    peak = float("nan")
    if sys.platform == "linux":
        with open("/proc/self/status", encoding="utf-8") as status:
            peak = int(re.search(r"VmHWM:\\s*(\\d+)", status.read())[1]) * 1024
    print(json.dumps([peak, max(redraws, default=0), time.perf_counter() - began]))

probe()
"""


def time_and_memory() -> None:
    header("notebook", "seconds", "peak MB", "slowest redraw (s)", "stored MB")
    for path in publishing.find(Path(__file__).parents[1] / "notebooks"):
        if reason := publishing.reason_to_skip(path):
            print(f"(skipping {path.stem}: {reason})")
            continue
        notebook = publishing.read(path)
        notebook.cells.append(new_code_cell(PROBE))
        began = time.perf_counter()
        NotebookClient(notebook, store_widget_state=False).execute()
        peak, redraw, probing = json.loads(notebook.cells[-1].outputs[-1].text)
        took = time.perf_counter() - began - probing
        row(path.stem, f"{took:.0f}", f"{peak / 1e6:.0f}", f"{redraw:.2f}",
            f"{path.stat().st_size / 1e6:.1f}")  # fmt: skip
