"""Figures for the lessons on vector bundles."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.spatial import ConvexHull

from psc._kernels.products import Array
from psc.course.figures.style import (
    BLACK,
    BLUE,
    CYCLIC,
    GREEN,
    GREY,
    RED,
    Picture,
    figure,
    viewpoint,
)
from psc.course.plots.globe import CIRCLE, Globe


def _on_page(points: Array) -> Array:
    return points @ viewpoint(30, 0)[:, :2]  # from in front and above


def band(ax: Any, twisted: bool = True, walked: float = 1.0) -> None:
    """A circle of lines, with an arrow carried along them for some turns from the black one."""

    def fibre(t: Array) -> tuple[Array, Array]:
        angle = 2 * np.pi * t
        tilt = angle / 2 * twisted
        centre = np.column_stack([np.cos(angle), np.sin(angle), 0 * t])
        direction = np.sin(tilt)[:, None] * centre + np.outer(np.cos(tilt), [0, 0, 1])
        return _on_page(centre), 0.33 * _on_page(direction)

    centre, half = fibre(np.linspace(0, 1, 97))
    ax.plot(*np.transpose([centre - half, centre + half], (2, 0, 1)), color="#c3cbd3", lw=0.8)
    ax.plot(*centre.T, color=GREY)
    trail = np.arange(max(0, walked - 0.96), walked, 1 / 24)
    for t, colour, width in ((trail, BLUE, 0.005), ([0], BLACK, 0.012), ([walked], RED, 0.012)):
        centre, half = fibre(np.array(t, float))
        ax.quiver(*centre.T, *half.T, color=colour, width=width, scale=1, units="width",
                  scale_units="xy", angles="xy", zorder=3)  # fmt: skip
    ax.set(aspect="equal", xlim=(-1.35, 1.35), ylim=(-0.95, 0.9))
    ax.axis("off")


def bands() -> Picture:
    fig, axes = figure(2, size=(8.5, 3.2))
    for ax, twisted, title in zip(axes, (False, True), ("cylinder", "Möbius band"), strict=True):
        band(ax, twisted)
        ax.set_title(title)
    return fig


def walk_on_the_band(walked: float, entries: Array, small: Array) -> Picture:
    """Where the walker is, the unit vector that they carry, and that vector after reduction."""
    fig, (left, middle, right) = figure(3, size=(9, 2.9), width_ratios=[1.4, 1.4, 1])
    band(left, walked=walked)
    left.set_title(f"{walked:.2f} turns")
    middle.bar(np.arange(entries.size), entries.ravel(), color=RED)
    middle.axhline(0, color=GREY, lw=0.8)
    middle.set(ylim=(-1.05, 1.05), xlabel="chart", ylabel="entry", title="the big frame")
    x, y = small.ravel()
    right.plot(*CIRCLE.T, color="#cccccc", lw=0.8)
    right.plot([-x, x], [-y, y], color=GREY)
    right.arrow(0, 0, x, y, color=RED, width=0.03, length_includes_head=True, zorder=3)
    right.set(aspect="equal", title="the small frame")
    right.axis("off")
    return fig


def torus_curve(points: Array, colours: Array, label: str) -> Picture:
    """Points on the square with its sides glued, and on the doughnut that the gluing makes."""
    fig, (left, right) = figure(2, size=(8.5, 3.3), width_ratios=[1, 1.4])

    def doughnut(turns: Array) -> Array:
        around, through = 2 * np.pi * turns.reshape(-1, 2).T
        radius = 1 + 0.38 * np.cos(through)
        space = [radius * np.cos(around), radius * np.sin(around), 0.38 * np.sin(through)]
        return _on_page(np.transpose(space))

    for first in np.arange(36) / 36:
        loop = np.column_stack([np.full(41, first), np.linspace(0, 1, 41)])
        right.plot(*doughnut(loop).T, color="#d5dbe1", lw=0.7, zorder=0)
    look = {"c": colours, "cmap": CYCLIC, "s": 7, "vmin": 0, "vmax": 1}
    left.scatter(*(points % 1).T, **look)
    left.set(aspect="equal", xlim=(0, 1), ylim=(0, 1), facecolor="#b9c4ce")
    left.set(xlabel="first angle (turns)", ylabel="second angle (turns)")
    fig.colorbar(right.scatter(*doughnut(points).T, **look), label=label, shrink=0.8)
    right.set_aspect("equal")
    right.axis("off")
    return fig


def combed_sphere(vertices: Array) -> Picture:
    """Arrows that all point east, and a triangulation with one vertex's chart picked out."""
    fig, (left, right) = figure(2, size=(7, 3.4))
    globe = Globe(left, "combed eastwards", elevation=55)
    up, around = np.radians(np.mgrid[-10:81:15, 0:360:24]).reshape(2, -1)
    points = np.transpose([np.cos(up) * np.cos(around), np.cos(up) * np.sin(around), np.sin(up)])
    east = np.transpose([-np.sin(around), np.cos(around), 0 * up])
    front = points @ globe.view[:, 2] > 0.05
    left.quiver(*(points[front] @ globe.view[:, :2]).T, *(east[front] @ globe.view[:, :2]).T,
                color=BLUE, scale=20, width=0.005, pivot="mid")  # fmt: skip
    globe.points(np.array([0, 0, 1.0]), RED, s=40)
    seen = vertices @ Globe(right, "triangles, and one chart").view
    for triangle in ConvexHull(vertices).simplices:
        if seen[triangle, 2].mean() > 0:
            colour = "#9ccbe8" if seen[:, 2].argmax() in triangle else "#f3f6f9"
            right.fill(*seen[triangle, :2].T, fc=colour, ec=GREY, lw=0.7, zorder=2)
    return fig


def recovered_angles(truth: Array, rows: Mapping[str, Mapping[str, Array]]) -> Picture:
    """Recovered against true position on a circle, both in turns."""
    columns = len(next(iter(rows.values())))
    fig, axes = figure(columns, len(rows), size=(9, 2.5 * len(rows)), sharex=True, sharey=True)
    for row, (label, panels) in zip(axes, rows.items(), strict=True):
        for ax, (title, turns) in zip(row, panels.items(), strict=True):
            ax.plot(truth, turns, ".", ms=2)
            ax.set(title=title, xlabel="true position (turns)", ylabel=label)
            ax.label_outer()
    return fig


def one_triangle(weights: Mapping[str, Array], nu: float, theta: float) -> Picture:
    """A triangle with a point inside, and each edge's transition angle there, in turns."""
    corners = np.array([[0, 0], [1, 0], [0.5, 0.87]])
    fig, axes = figure(len(weights), size=(8.5, 3.5))
    for ax, (title, phi) in zip(axes, weights.items(), strict=True):
        point = phi @ corners
        for i, colour in enumerate((BLUE, RED, GREEN)):
            tail, head = corners[(i + 1) % 3], corners[(i + 2) % 3]
            ax.fill(*np.transpose([tail, head, point]), color=colour, alpha=0.18, lw=0)
            ax.annotate("", head, tail, arrowprops={"arrowstyle": "-|>", "color": colour, "lw": 2})
            outwards = (tail + head) / 2 - corners[i]
            label = f"{nu:g} + {phi[i]:.2g} × {theta:g}\n= {nu + phi[i] * theta:.2f}"
            ax.text(
                *(tail + head) / 2 + 0.27 * outwards * [1.3, 0.6], label, ha="center", va="center"
            )
            ax.text(
                *corners[i] - 0.07 * outwards, "abc"[i], ha="center", va="center", style="italic"
            )
        ax.plot(*point, "o", color=BLACK)
        ax.set(aspect="equal", xlim=(-0.25, 1.25), ylim=(-0.25, 1))
        ax.set_title(f"{title}: total {3 * nu + np.sum(phi) * theta:.2f} turns")
        ax.axis("off")
    return fig
