"""The one look that every figure of the course shares. Other figures are left alone.

matplotlib reads its settings at each call that draws, so each is made with the course's in force.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from inspect import getattr_static, isfunction
from io import BytesIO
from typing import Any, TypeVar

import matplotlib as mpl
import numpy as np
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.projections.polar import PolarAxes
from mpl_toolkits.mplot3d import Axes3D

from psc._kernels.products import Array

# Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness.
BLUE, ORANGE, GREEN, RED = "#0072B2", "#E69F00", "#009E73", "#D55E00"
PINK, SKY, GREY, BLACK = "#CC79A7", "#56B4E9", "#888888", "#222222"
COLOURS = [BLUE, ORANGE, GREEN, RED, PINK, SKY, GREY, BLACK]
CYCLIC = "twilight_shifted"  # for angles

_NO_LOOK = ("backend", "interactive")  # a session's own business
_DEFAULTS = {key: mpl.rcParamsDefault[key] for key in mpl.rcParamsDefault if key not in _NO_LOOK}
_STYLE: dict[Any, Any] = _DEFAULTS | {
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
_STYLED = ContextVar("styled", default=False)
_Class = TypeVar("_Class", bound=type)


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


def in_style(function: Callable[..., Any]) -> Callable[..., Any]:
    """The function, run with the course's settings in place of the user's, which are put back.

    A figure's own methods have it already. It is for code that makes an artist, such as a patch.
    """

    @wraps(function)
    def styled(*args: Any, **options: Any) -> Any:
        if _STYLED.get():
            return function(*args, **options)
        token = _STYLED.set(True)
        try:
            with mpl.rc_context({k: v for k, v in _STYLE.items() if mpl.rcParams[k] != v}):
                return function(*args, **options)
        finally:
            _STYLED.reset(token)

    return styled


def _all_in_style(cls: _Class) -> _Class:
    """Puts each method that may draw in the course's style, inherited ones too."""
    for name in dir(cls):
        makes_ticks = "tick" in name or "tightbbox" in name  # just by asking about them
        only_looks = name.startswith("get_") and not makes_ticks
        method = getattr_static(cls, name)
        if isfunction(method) and not name.startswith("_") and not only_looks:
            setattr(cls, name, in_style(method))
    return cls


@_all_in_style
class Panel(Axes):
    """Axes in the course's style."""


@_all_in_style
class PolarPanel(PolarAxes):
    """Polar axes in the course's style."""


@_all_in_style
class SolidPanel(Axes3D):
    """Three-dimensional axes in the course's style."""


_PANELS = {None: Panel, "polar": PolarPanel, "3d": SolidPanel}


@_all_in_style
class Picture(Figure):
    """A figure that shows itself when it ends a cell. pyplot never sees it, so it shows once."""

    __init__ = in_style(Figure.__init__)

    def _repr_png_(self) -> bytes:
        return as_png(self)

    def __repr__(self) -> str:
        return "<Figure>"


def as_png(fig: Figure) -> bytes:
    """Any matplotlib figure, as a picture. One of pyplot's is closed, or it would show twice."""
    buffer = BytesIO()
    fig.savefig(buffer, format="png", dpi=100, metadata={"Software": None})
    if fig.canvas.manager is not None:
        from matplotlib import pyplot

        pyplot.close(fig)
    return buffer.getvalue()


def figure(
    columns: int = 1, rows: int = 1, *, size: tuple[float, float] | None = None, **options: Any
) -> tuple[Picture, Any]:
    """A figure and its axes, in the course's style. End the cell with the figure to show it.

    The number of columns comes first: ``figure(3)`` is three panels side by side. `size` is in
    inches. Other options, such as `sharey`, are those of ``plt.subplots``.
    """
    for theirs, ours in [("ncols", "columns"), ("nrows", "rows"), ("figsize", "size")]:
        if theirs in options:
            raise TypeError(f"figure calls that {ours}: write {ours}={options[theirs]!r}.")
    size = size or (min(9, 2.5 + 3.2 * columns), 0.4 + 2.9 * rows)
    fig = Picture(size, layout="constrained")
    panel = dict(options.pop("subplot_kw", {}))
    projection = "polar" if panel.pop("polar", False) else panel.pop("projection", None)
    if projection in _PANELS:
        panel["axes_class"] = _PANELS[projection]
    else:
        panel["projection"] = projection
    return fig, fig.subplots(rows, columns, subplot_kw=panel, **options)
