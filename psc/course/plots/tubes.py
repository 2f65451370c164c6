"""The tubular neighborhood, the domain, its fibres and the bad set."""

import numpy as np

from psc._kernels.products import Array
from psc.course.figures.style import BLACK, BLUE, ORANGE, RED, Picture, figure
from psc.course.plots.globe import Globe

_TUBE = "#9ccbe8"


def tube(radius: float) -> Picture:
    """Everything within `radius` of the image: on the globe, and by a shadow's singular values."""
    fig, (left, right) = figure(2, size=(8.5, 3.9))
    globe = Globe(left, "k = 1: the globe", elevation=25)
    x, y = np.meshgrid(*[np.linspace(-1, 1, 240)] * 2)
    depth = np.ma.sqrt(1 - x**2 - y**2)  # masked beyond the globe's rim
    height = globe.view[2, 0] * x + globe.view[2, 1] * y + globe.view[2, 2] * depth
    miss = 2 - 2 * np.ma.sqrt(np.ma.maximum(1 - height**2, 0))
    left.contourf(x, y, miss, [-1, radius**2], colors=_TUBE, zorder=0.5)
    globe.great_circle(np.eye(3, 2), BLUE, lw=2.5)
    globe.points(np.array([[0, 0, 1.0]]), RED, s=55)

    corner = 1 - radius**2 / 2  # 2 (1 - s) + 2 (1 - t) = radius^2 meets the square's sides here
    [square] = right.fill(
        [0, 1, 1, 0], [0, 0, 1, 1], color="#f3f6f9", label="the rest of the domain"
    )
    [inside] = right.fill(
        [1, corner, 1], [1, 1, corner], color=_TUBE, label="the straight-line tube"
    )
    inside.set_clip_path(square)
    right.plot(1, 1, "o", color=BLUE, ms=9, label="the image")
    right.plot([0, 0, 1], [1, 0, 0], color=RED, lw=4, label="the bad set")
    right.set(aspect="equal", xlim=(-0.04, 1.05), ylim=(-0.04, 1.05))
    right.set(xlabel="one singular value of the shadow", ylabel="the other")
    right.set_title("k = 2: a map of the shadows")
    state = "clear of" if radius < 1.41 else "just touching" if radius < 1.42 else "overlapping"
    fig.suptitle(f"radius {radius:.2f}: {state} the bad set")
    fig.legend(loc="outside lower center", ncols=4)
    return fig


def fibres(longitude: float, height: float) -> Picture:
    """The addresses (x, D) as a rectangle, beside the points of the globe that they name."""
    fig, (left, right) = figure(2, size=(8.5, 3.7), width_ratios=[1.3, 1])
    globe = Globe(right, "the globe", elevation=25)
    heights = np.sin(np.linspace(-np.pi / 2, np.pi / 2, 61))

    def fibre(degrees: float, colour: str, width: float, label: str = "") -> None:
        left.plot([degrees, degrees], [-1, 1], color=colour, lw=width, label=label)
        globe.curve(_at_address(degrees, heights), colour, lw=width)

    for degrees in range(-180, 180, 30):
        fibre(degrees, _TUBE, 1)
    left.plot([-180, 180], [0, 0], color=BLUE, lw=2.5, label="the image")
    globe.great_circle(np.eye(3, 2), BLUE, lw=2.5)
    left.hlines([-1, 1], -180, 180, color=RED, lw=4, label="the bad set")
    globe.points(np.array([[0, 0, 1.0], [0, 0, -1.0]]), RED, s=130)
    fibre(longitude, ORANGE, 2.5, "your fibre")

    marks = [(height, BLACK, "o", "you")]
    if abs(height) < 1:
        marks.insert(0, (0, BLUE, "s", "your projection"))
    for at, colour, marker, label in marks:
        left.scatter(longitude, at, s=60, color=colour, marker=marker, label=label, zorder=3)
        globe.points(_at_address(longitude, np.array([at])), colour, s=60, marker=marker)
    left.set(title="the addresses", xticks=range(-180, 181, 90), yticks=[-1, 0, 1])
    left.set(xlabel="x: a point of the equator (degrees)", ylabel="D: the height")
    fig.legend(loc="outside lower center", ncols=5)
    return fig


def _at_address(degrees: float, heights: Array) -> Array:
    x = [np.cos(np.radians(degrees)), np.sin(np.radians(degrees))]
    return np.column_stack([np.outer(np.sqrt(1 - heights**2), x), heights])
