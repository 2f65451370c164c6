"""How a live figure goes on the page, so that a still is left wherever it cannot run."""

from base64 import b64encode
from typing import Any

from IPython.display import display

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
SCRIPT = "application/javascript"


def show(
    above: dict[str, Any], live: dict[str, Any], still: bytes, text: str, **facts: Any
) -> None:
    """Two outputs. Each has a live form, which Jupyter prefers, and a stored one: a note, a still.

    The `facts` go in the still's metadata, for the website.
    """
    note = "This is a still. To move it, run this cell, after those above it."
    stored = {"text/html": f"<p><em>{note}</em></p>", "text/plain": note}
    display(above | stored, metadata={"psc.figure": {"note": True}}, raw=True)
    stored = {"image/png": b64encode(still).decode(), "text/plain": text}
    display(live | stored, metadata={"psc.figure": facts}, raw=True)


def about(output: Any) -> dict[str, Any]:
    """What `explore` or `draggable` recorded: that this output is a note, or which scene it is."""
    return output.get("metadata", {}).get("psc.figure", {})
