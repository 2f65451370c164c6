"""Figures to take hold of. They are drawn in the browser, by the scripts in scenes/."""

import json
import re
from dataclasses import dataclass
from importlib.resources import files
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from psc._data.arguments import check_choice
from psc._data.arrays import as_finite_real
from psc.course.figures.outputs import SCRIPT, show
from psc.course.figures.style import as_png

_SHARED = ["vectors", "circles", "keyboard", "globe"]
_COUNTS = {"fit": (2, 40), "embedding": (2, 2), "tube": (1, 1), "signs": (3, 40)}


@dataclass(frozen=True, repr=False)
class Draggable:
    scene: str
    points: list[list[float]]
    still: bytes

    def _ipython_display_(self) -> None:
        # The still has its output to itself: a page that refuses a script shows nothing else of
        # the output that holds it.
        above = {SCRIPT: self._script()}
        show(above, {}, self.still, repr(self), scene=self.scene, points=self.points)

    def _script(self) -> str:
        element = 'typeof element === "undefined" ? null : element'
        call = f"replaceStill({element}, {drawing(self.scene, self.points)}, {len(self.still)});"
        return f"(() => {{\n{_joined('notebook')}\n{call}\n}})();"

    def __repr__(self) -> str:
        return f"<Figure to drag: {self.scene}>"


def draggable(scene: str, points: ArrayLike, still: Figure) -> Draggable:
    """A globe whose `points`, vectors of R^3, follow the pointer. Without scripts it is `still`.

    The scene is "fit" (samples), "embedding" (alpha's two columns), "tube" (one traveller) or
    "signs" (samples to flip).
    """
    check_choice(scene, "scene", list(_COUNTS))
    array, (least, most) = as_finite_real(points, "points"), _COUNTS[scene]
    if array.shape[1:] not in [(3,), (3, 1)] or not least <= len(array) <= most:
        raise ValueError(
            f"This scene takes {least} to {most} points of R^3, not {array.shape}. For a picture "
            "that does not move, end the cell with the figure that you gave as the still."
        )
    if not np.linalg.norm(array.reshape(-1, 3), axis=1).all():
        raise ValueError("One of the points is zero, and so has no place on the globe.")
    return Draggable(scene, array.reshape(-1, 3).round(9).tolist(), as_png(still))


def drawing(scene: str, points: Any) -> str:
    """A JavaScript function, needing no imports, that draws a scene and returns its element.

    It touches nothing on the page, so if it fails the still is left as it was.
    """
    style = json.dumps(_read("globe.css"))
    call = f"{scene}(globe, {json.dumps(points)}, {list(_COUNTS[scene])});"
    lines = [_joined(*_SHARED, scene), f"const globe = new Globe({style});", call]
    return "\n".join(["() => {", *lines, "return globe.element;", "}"])


def _joined(*modules: str) -> str:
    code = "".join(_read(f"{name}.js") for name in modules)
    return re.sub(r"^import [^;]*;\n|^export ", "", code, flags=re.M)


def _read(name: str) -> str:
    return (files("psc.course.figures") / "scenes" / name).read_text("utf-8")
