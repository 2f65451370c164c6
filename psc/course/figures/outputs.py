"""How a live figure goes on the page, so that a still is left wherever it cannot run."""

from base64 import b64encode
from typing import Any

from IPython.display import display

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
SCRIPT = "application/javascript"


def show(
    above: dict[str, Any], live: dict[str, Any], still: bytes, text: str, **facts: Any
) -> None:
    """Two outputs, a note and a still. A page that can run `above` or `live` shows that instead.

    The `facts` go in the still's metadata, for the website.
    """
    note = "This is a still. It moves in a running notebook, once the cells have been run."
    stored = {"text/html": f"<em>{note}</em>", "text/plain": note}
    display(above | stored, metadata={"psc.figure": {"note": True}}, raw=True)
    stored = {"image/png": b64encode(still).decode(), "text/plain": text}
    display(live | stored, metadata={"psc.figure": facts}, raw=True)


def view(widget: Any) -> dict[str, Any]:
    """A widget's live form. ipywidgets 7, which Colab has, offers no method that returns it."""
    return {WIDGET_VIEW: {"version_major": 2, "version_minor": 0, "model_id": widget.model_id}}


def about(output: Any) -> dict[str, Any]:
    """What `explore` or `draggable` recorded: that this output is a note, or which scene it is."""
    return output.get("metadata", {}).get("psc.figure", {})


def drop_live_forms(notebook: Any) -> None:
    """Leave each figure as it is stored in the course: its note, and its still."""
    notebook.metadata.pop("widgets", None)
    for cell in notebook.cells:
        for output in list(cell.get("outputs", [])):
            data = output.get("data", {})
            live = [data.pop(kind) for kind in (WIDGET_VIEW, SCRIPT) if kind in data]
            if live and data.keys() <= {"text/plain"}:  # someone else's, with no still
                cell.outputs.remove(output)


def drop_notes_and_live_forms(notebook: Any) -> None:
    """Leave only each figure's still, for a page that nobody will run, such as feedback."""
    drop_live_forms(notebook)
    for cell in notebook.cells:
        if "outputs" in cell:
            cell.outputs = [output for output in cell.outputs if not about(output).get("note")]
