"""Keeping a marked notebook's outputs harmless, and to a size that a browser can open."""

import json
from base64 import b64encode
from typing import Any

import nh3
from nbformat import NotebookNode
from nbformat.v4 import new_output
from nbgrader.preprocessors import NbGraderPreprocessor

from psc.course.figures.outputs import drop_notes_and_live_forms
from psc.course.marking.cells import Notebook, Resources, is_lesson

# In characters: a cell's printing; a cell's outputs, with its pictures; and a notebook's.
_PRINTED, _CELL, _NOTEBOOK = 20_000, 2_000_000, 10_000_000
_CUT = "\n... Output truncated ...\n"


class BoundOutput(NbGraderPreprocessor):
    """A cell's last output always stays, if shortened, since it decides a test's points."""

    def preprocess(self, nb: Notebook, resources: Resources) -> tuple[Notebook, Resources]:
        if not is_lesson(nb):
            return nb, resources
        drop_notes_and_live_forms(nb)  # feedback has no kernel behind it
        room = _NOTEBOOK
        for cell in nb.cells:
            if cell.get("outputs"):
                cell.outputs = _bounded(cell.outputs, min(room, _CELL))
                room -= len(json.dumps(cell.outputs))
        return nb, resources


def disarm(shown: dict[str, Any]) -> None:
    """Leave no script in an output: Formgrader would run it with the teacher's rights."""
    if drawing := shown.pop("image/svg+xml", None):
        source = f"data:image/svg+xml;base64,{b64encode(str(drawing).encode()).decode()}"
        shown["text/html"] = f'<img src="{source}">'
    elif "text/html" in shown:
        spaced = {"table": {"class": "table"}}  # in place of its own style, which goes too
        shown["text/html"] = nh3.clean(str(shown["text/html"]), set_tag_attribute_values=spaced)
    if "text/markdown" in shown:
        shown["text/markdown"] = str(shown["text/markdown"]).replace("<", "&lt;")
    for kind in [kind for kind in shown if "script" in kind]:
        del shown[kind]


def _bounded(outputs: list[NotebookNode], room: int) -> list[NotebookNode]:
    kept, printed = [], 0
    for output in outputs[:-1]:
        _shorten(output)
        is_picture = any(kind.startswith("image/") for kind in output.get("data", {}))
        size = len(json.dumps(output))
        printed += 0 if is_picture else size
        if size > room or (printed > _PRINTED and not is_picture):
            continue
        kept.append(output)
        room -= size
    if len(kept) < len(outputs) - 1:
        kept.append(new_output("stream", text=_CUT))
    _shorten(last := outputs[-1])
    if "data" in last and len(json.dumps(last)) > max(room, _PRINTED):
        last.data, last.metadata = {"text/plain": last.data.get("text/plain", "") + _CUT}, {}
    return [*kept, last]


def _shorten(output: NotebookNode) -> None:
    if output.output_type == "stream":
        output.text = _ends(output.text)
    elif output.output_type == "error":
        output.evalue, output.traceback = _ends(output.evalue), [_ends("\n".join(output.traceback))]
    elif "text/plain" in output.data:
        output.data["text/plain"] = _ends(output.data["text/plain"])


def _ends(text: str) -> str:
    end = _PRINTED // 4
    return text if len(text) <= 2 * end else text[:end] + _CUT + text[-end:]
