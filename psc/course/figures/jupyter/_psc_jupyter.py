"""A Jupyter server extension that saves the course's widgets as their stills.

A widget dies with its kernel, and JupyterLab would then show an error in place of the still that
is stored beside it. This file is installed beside `psc`, so that the server need not import that.
"""

from typing import Any


def keep_stills(model: dict[str, Any], **_: Any) -> None:
    """Drop the live view from each output that `explore` made, and touch nothing else."""
    if model.get("type") != "notebook":
        return
    for cell in (model.get("content") or {}).get("cells", []):
        for output in cell.get("outputs", []):
            if "psc.figure" in output.get("metadata", {}):
                output["data"].pop("application/vnd.jupyter.widget-view+json", None)


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _load_jupyter_server_extension(server: Any) -> None:
    server.contents_manager.register_pre_save_hook(keep_stills)
