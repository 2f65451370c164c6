"""Running a notebook to store its outputs."""

from pathlib import Path

import nbformat
from nbclient import NotebookClient

from psc.course.figures.outputs import drop_live_forms
from psc.course.publishing.notebooks import alt_text, read, replacing
from psc.datasets._cache import missing


def reason_to_skip(path: Path) -> str | None:
    """Why a case study cannot run without a download, if that is so."""
    dataset = read(path).metadata.get("psc", {}).get("data")
    absent = missing(dataset) if dataset else []
    if not absent:
        return None
    return f"{absent[0]} is not in the data cache; `python -m psc.course data` fetches it"


def store_outputs(path: Path) -> None:
    """Run a notebook and save it. If a cell fails, the file stays as it was."""
    notebook = read(path)
    NotebookClient(
        notebook,
        kernel_name="python3",
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
        resources={"metadata": {"path": path.parent}},
    ).execute()
    drop_live_forms(notebook)
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            if "image/png" in output.get("data", {}) and (alt := alt_text(cell)):
                output.metadata.setdefault("image/png", {})["alt"] = alt  # where nbconvert looks
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
    with replacing(path) as partial:
        nbformat.write(notebook, partial)
