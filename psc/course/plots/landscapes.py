"""Pictures of fits and of the objective, in the cases small enough to draw whole."""

from collections.abc import Mapping
from itertools import cycle
from typing import Any

import numpy as np

from psc._kernels.products import Array
from psc.course.figures.style import BLACK, BLUE, GREEN, GREY, ORANGE, PINK, RED, Picture, figure
from psc.course.plots.globe import Globe


def great_circle_landscape(Y: Array, marks: Mapping[str, Array], path: Any = None) -> Picture:
    """Points of the sphere, and the error of every great circle, as a map of RP^2.

    A circle is placed by its upward pole: the distance from the centre is the pole's angle from
    the vertical. The third panel magnifies the area round the first mark.
    """
    fig, (left, middle, right) = figure(3, size=(9, 3.5))
    globe = Globe(left, "the data", azimuth=85)
    globe.points(Y, GREY, s=12)
    colours = cycle((BLACK, ORANGE, RED, GREEN, PINK))
    looks = list(zip(marks.items(), colours, cycle("*so^Dv"), strict=False))
    for (_, alpha), colour, _ in looks:  # first, since the globe says which sizes can be drawn
        globe.great_circle(alpha, colour, lw=1.2)
    points = Y.reshape(-1, 3)
    hinge = _on_disc(next(iter(marks.values())))
    places = np.array([_on_disc(alpha, hinge) for alpha in marks.values()])
    reach = max(1.5, 1.4 * np.abs(places - hinge).max())
    for ax, centre, half in ((middle, np.zeros(2), 90), (right, hinge, reach)):
        u, v = np.meshgrid(*(c + np.linspace(-half, half, 70) for c in centre))
        tilt, heading = np.radians(np.hypot(u, v)), np.arctan2(v, u)
        poles = np.stack([np.sin(tilt) * np.cos(heading), np.sin(tilt) * np.sin(heading)], -1)
        heights = np.dstack([poles, np.cos(tilt)]) @ points.T
        error = 2 - 2 * np.sqrt((1 - heights**2).clip(min=0)).mean(axis=2)
        shading = ax.contourf(u, v, error, 14, cmap="Blues")
        ax.set(aspect="equal", xlabel="pole's tilt to x (degrees)")
        if ax is middle:
            rim = 90 * np.exp(1j * np.linspace(0, 2 * np.pi, 120))
            [edge] = ax.fill(rim.real, rim.imag, fill=False, color=GREY)
            shading.set_clip_path(edge)
            fig.colorbar(shading, label="mean squared error", shrink=0.7, format="%.2f")
    for ((name, alpha), colour, marker), place in zip(looks, places, strict=True):
        look = {"color": colour, "zorder": 3 if marker == "*" else 2}  # or the square hides it
        middle.plot(*_on_disc(alpha), marker, ms=6, **look)
        right.plot(*place, marker, ms=8, label=name, **look)
    if path is not None:
        middle.plot(*np.transpose([_on_disc(alpha) for alpha in path]), ".", color=RED, ms=6)
    middle.set(title="every great circle", ylabel="pole's tilt to y (degrees)")
    right.set_title("magnified, and reshaded")
    fig.legend(loc="outside lower center", ncols=4)
    return fig


def _on_disc(alpha: Array, near: Array | None = None) -> Array:
    """Where the upward pole lies on the map; or either pole, whichever is closer to `near`."""
    pole = np.cross(*alpha.T)
    places = [
        np.degrees(np.arccos(np.clip(p[2], -1, 1))) * p[:2] / max(np.hypot(*p[:2]), 1e-12)
        for p in (pole, -pole)
    ]
    return min(places, key=lambda place: np.linalg.norm(place - (0 if near is None else near)))


def line_landscape(
    Y: Array, start: Array | None = None, end: Array | None = None, floor: float | None = None
) -> Picture:
    """Lines in the plane, and the error of every single line that could stand for them."""
    fig, (left, right) = figure(2, size=(8.5, 3.2), width_ratios=[1, 1.9])
    lines = Y.reshape(-1, 2)
    left.plot([-lines[:, 0], lines[:, 0]], [-lines[:, 1], lines[:, 1]], color=GREY)
    left.set(aspect="equal", xlim=(-1.1, 1.1), ylim=(-1.1, 1.1), title="the data")
    left.axis("off")

    def error(degrees: Array) -> Array:
        directions = np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])
        return 2 - 2 * np.abs(lines @ directions).mean(axis=0)

    degrees = np.linspace(0, 180, 721)
    right.plot(degrees, error(degrees), color=BLUE)
    for name, alpha, colour, marker in (("start", start, ORANGE, "s"), ("end", end, RED, "o")):
        if alpha is not None:
            x, y = np.ravel(alpha)
            left.plot([-x, x], [-y, y], color=colour, lw=2.5)
            angle = np.degrees(np.arctan2(y, x)) % 180
            right.plot(angle, error(angle), marker, color=colour, ms=8, label=name)
    if floor is not None:
        right.axhline(floor, color=GREEN, ls="--", label="proved floor")
    right.set(xlabel="direction of α (degrees)", ylabel="mean squared error")
    right.set_xticks(range(0, 181, 30))
    if right.get_legend_handles_labels()[0]:
        fig.legend(loc="outside upper right", ncols=3)
    return fig


def arc_fits(Y: Array, fits: Mapping[str, tuple[Array, Array]]) -> Picture:
    """Points near the equator, with each fitted circle and the samples that it dropped."""
    fig, axes = figure(len(fits), size=(1 + 3.5 * len(fits), 3.5), squeeze=False)
    for ax, (title, (alpha, kept)) in zip(axes[0], fits.items(), strict=True):
        globe = Globe(ax, title, elevation=15, azimuth=15)
        globe.great_circle(np.eye(3, 2), BLACK, "true", ls="--", lw=1)
        globe.great_circle(alpha, BLUE, "fitted")
        globe.points(Y[kept], GREY, s=10)
        if not kept.all():
            globe.points(Y[~kept], RED, "dropped", marker="x", lw=1)
        globe.legend()
    return fig


def blurred_landscape(Y: Array) -> Picture:
    """f over the disc of the plane's blurred projectors, and along the disc's rim."""
    doubled = 2 * np.arctan2(*Y.reshape(-1, 2).T[::-1])

    def f(u: Array, v: Array) -> Array:
        squared = 1 + u[..., None] * np.cos(doubled) + v[..., None] * np.sin(doubled)
        return np.sqrt(squared.clip(min=0) / 2).mean(axis=-1)

    fig, (left, right) = figure(2, size=(9, 3.5), width_ratios=[1.15, 1])
    radius, angle = np.meshgrid(np.linspace(0, 1, 60), np.linspace(0, 2 * np.pi, 361))
    u, v = radius * np.cos(angle), radius * np.sin(angle)
    heights = f(u, v)
    fig.colorbar(
        left.contourf(u, v, heights, 16, cmap="Blues_r"), label="f", shrink=0.8, format="%.2f"
    )
    summit, best = np.unravel_index(heights.argmax(), u.shape), heights[:, -1].argmax()
    left.plot(u[:, -1], v[:, -1], color=ORANGE, lw=2.5, label="true projectors")
    left.plot(u[best, -1], v[best, -1], "o", color=RED, ms=8, label="the best of them")
    left.plot(u[summit], v[summit], "*", color=GREEN, ms=13, label="the summit")
    left.set(aspect="equal", xlim=(-1.1, 1.1), ylim=(-1.1, 1.1), xlabel="u", ylabel="v")
    left.set_title("all blurred projectors")
    right.plot(np.degrees(angle[:, 0]) / 2, heights[:, -1], color=ORANGE, lw=2.5)
    right.plot(np.degrees(angle[best, 0]) / 2, heights[best, -1], "o", color=RED, ms=8)
    right.axhline(heights.max(), color=GREEN, ls="--", label="the summit's height")
    right.set(xlabel="direction of α (degrees)", ylabel="f", title="once round the rim")
    fig.legend(loc="outside lower center", ncols=4)
    return fig
