"""The one look that every figure of the course shares. Other figures are left alone."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from inspect import isfunction
from io import BytesIO
from typing import Any

import matplotlib as mpl
import numpy as np
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from psc._kernels.products import Array

# Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness.
BLUE, ORANGE, GREEN, RED = "#0072B2", "#E69F00", "#009E73", "#D55E00"
PINK, SKY, GREY, BLACK = "#CC79A7", "#56B4E9", "#888888", "#222222"
COLOURS = [BLUE, ORANGE, GREEN, RED, PINK, SKY, GREY, BLACK]
CYCLIC = "twilight_shifted"  # for angles

_STYLE: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 11,
    "font.size": 10,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "lines.markersize": 4.5,
}


_TURNED = ContextVar("turned", default=0.0)


@contextmanager
def seen_from(degrees: float) -> Iterator[None]:
    """Draw solid figures as seen from this much further round."""
    token = _TURNED.set(degrees)
    try:
        yield
    finally:
        _TURNED.reset(token)


def viewpoint(elevation: float, azimuth: float) -> Array:
    """The directions that are right, up and towards the eye, as columns."""
    up, across = np.radians([elevation, azimuth + _TURNED.get()])
    eye = np.array([np.cos(up) * np.cos(across), np.cos(up) * np.sin(across), np.sin(up)])
    right = np.array([-np.sin(across), np.cos(across), 0])
    return np.column_stack([right, np.cross(eye, right), eye])


def _in_style(method: Callable[..., Any]) -> Callable[..., Any]:
    """The method, run with the course's settings in force, which are then put back."""

    @wraps(method)
    def styled(*args: Any, **options: Any) -> Any:
        with mpl.rc_context(_STYLE):
            return method(*args, **options)

    return styled


class Panel(Axes):
    """Axes in the course's style. matplotlib reads its settings at each call that draws."""


for _name, _method in vars(Axes).items():
    if isfunction(_method) and not _name.startswith("_"):
        setattr(Panel, _name, _in_style(_method))


class Picture(Figure):
    """A figure that shows itself when it ends a cell. pyplot never sees it, so it shows once."""

    add_subplot = _in_style(Figure.add_subplot)
    colorbar = _in_style(Figure.colorbar)
    draw = _in_style(Figure.draw)
    legend = _in_style(Figure.legend)

    def _repr_png_(self) -> bytes:
        buffer = BytesIO()
        self.savefig(buffer, format="png", dpi=100, facecolor="white", metadata={"Software": None})
        return buffer.getvalue()

    def __repr__(self) -> str:
        return "<Figure>"


def figure(
    columns: int = 1, rows: int = 1, *, size: tuple[float, float] | None = None, **options: Any
) -> tuple[Picture, Any]:
    """A figure and its axes, like ``plt.subplots``. End the cell with the figure to show it."""
    fig = Picture(size or (min(9, 2.5 + 3.2 * columns), 0.4 + 2.9 * rows), layout="constrained")
    panel = dict(options.pop("subplot_kw", {}))
    if not panel.keys() & {"projection", "polar"}:
        panel["axes_class"] = Panel
    return fig, fig.subplots(rows, columns, subplot_kw=panel, **options)
