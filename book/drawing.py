"""Runs one notebook, and draws each of its widgets over a grid of settings.

``python -m book.drawing NOTEBOOK FOLDER CELL...`` writes FOLDER/CELL/ with controls.json, and a
picture for each setting that is named after the controls' positions, such as 3-0.webp.
"""

import ast
import json
import sys
from itertools import product
from pathlib import Path
from typing import Any

from book import grid, pictures
from psc.course.figures.sliders import Explorer
from psc.course.figures.style import as_png


def draw_notebook(path: Path, folder: Path, widget_cells: list[int]) -> None:
    scope: dict[str, Any] = {"__name__": "__main__"}
    cells = json.loads(path.read_bytes())["cells"]  # importing nbformat would take seconds
    for index, cell in enumerate(cells[: max(widget_cells) + 1]):
        if cell["cell_type"] != "code":
            continue
        result = _run("".join(cell["source"]), f"<cell {index} of {path.name}>", scope)
        if index in widget_cells:
            if not isinstance(result, Explorer):
                raise TypeError(f"Cell {index} has a widget's still, but does not end in a widget.")
            draw_widget(result, folder / str(index))


def draw_widget(explorer: Explorer, folder: Path) -> None:
    controls = grid.coarsen([grid.Control.of(widget) for widget in explorer.controls.values()])
    for setting in product(*(enumerate(control.values) for control in controls)):
        positions, values = zip(*setting, strict=True)
        settings = dict(zip(explorer.controls, values, strict=True))
        try:
            png = as_png(explorer.draw(**settings))
        except Exception as error:
            error.add_note(f"The widget of cell {folder.name} was set to {settings}.")
            raise
        pictures.save(png, folder / f"{'-'.join(map(str, positions))}.webp")
    description = [
        {
            "label": control.label,
            "kind": control.kind,
            "values": [f"{v:g}" if isinstance(v, float) else str(v) for v in control.values],
            "start": control.values.index(control.default),
        }
        for control in controls
    ]
    (folder / "controls.json").write_text(json.dumps(description), encoding="utf-8")


def _run(source: str, name: str, scope: dict[str, Any]) -> Any:
    """Run a cell, and return the value of its last expression, as a kernel does."""
    module = ast.parse(source, name)
    last = module.body.pop() if module.body and isinstance(module.body[-1], ast.Expr) else None
    exec(compile(module, name, "exec"), scope)
    if isinstance(last, ast.Expr):
        return eval(compile(ast.Expression(last.value), name, "eval"), scope)
    return None


if __name__ == "__main__":
    draw_notebook(Path(sys.argv[1]), Path(sys.argv[2]), [int(cell) for cell in sys.argv[3:]])
