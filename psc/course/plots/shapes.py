"""Figures for the lesson on shapes. An outline is a vector of complex landmarks."""

from collections.abc import Mapping
from itertools import cycle
from typing import Any

import numpy as np

from psc._kernels.products import Array
from psc.course.figures.style import BLACK, BLUE, COLOURS, GREY, RED, Picture, figure
from psc.course.plots.globe import Globe


def outline(ax: Any, z: Array, colour: str = BLUE, numbered: bool = False) -> None:
    """One closed outline, with a dot on its first landmark, or a number on each."""
    z = np.ravel(z)
    ax.fill(z.real, z.imag, fc=colour, alpha=0.2)
    ax.fill(z.real, z.imag, fill=False, ec=colour, lw=1.2)
    if numbered:
        for number, corner in enumerate(z + 0.22 * (z - z.mean()), 1):
            ax.text(corner.real, corner.imag, number, ha="center", va="center")
    else:
        ax.plot(z[0].real, z[0].imag, ".", color=BLACK)
    ax.set_aspect("equal")


def outline_rows(rows: Mapping[str, Array]) -> Picture:
    """Labelled rows of outlines, each of length 1 as a vector."""
    columns = max(map(len, rows.values()))
    fig, axes = figure(columns, len(rows), size=(9, 0.2 + 1.05 * len(rows)), squeeze=False)
    reach = 1.05 * max(np.abs(shapes).max() for shapes in rows.values())
    for row, colour, (label, shapes) in zip(axes, cycle(COLOURS), rows.items(), strict=False):
        for ax, z in zip(row, shapes, strict=True):
            outline(ax, z, colour)
            ax.set(xticks=[], yticks=[], xlim=(-reach, reach), ylim=(-reach, reach))
            ax.spines[:].set_visible(False)
        row[0].set_ylabel(label, rotation=0, ha="right", va="center")
    return fig


def triangle_on_globe(corners: Array, point: Array, others: Mapping[str, Array]) -> Picture:
    """A triangle, and its place on the sphere of shapes among some named points."""
    fig, (left, right) = figure(2, size=(8, 3.7))
    outline(left, corners, RED, numbered=True)
    left.set(xlim=(-2.7, 2.7), ylim=(-2.7, 2.7), xlabel="real part", ylabel="imaginary part")
    left.set_title("a triangle")
    globe = Globe(right, "its shape", elevation=20, azimuth=0)
    globe.great_circle(np.eye(3, 2), GREY, "flat")
    for colour, marker, (name, place) in zip((BLUE, BLACK), "^v", others.items(), strict=True):
        globe.points(place, colour, name, marker=marker, s=60)
    globe.points(point, RED, s=80)
    globe.legend()
    return fig


def shape_sphere(triangles: Array, points: Array) -> Picture:
    """Small triangles, each drawn at its own point of the sphere."""
    fig, ax = figure(size=(5.5, 4.8))
    globe = Globe(ax, "the shapes of triangles", elevation=20, azimuth=0)
    globe.great_circle(np.eye(3, 2), GREY)
    for z, (x, y, depth), height in zip(triangles, points @ globe.view, points[:, 2], strict=True):
        if depth > 0.1:
            z = x + 1j * y + 0.11 * np.ravel(z)
            colour = BLUE if height > 1e-9 else RED if height < -1e-9 else BLACK
            ax.fill(z.real, z.imag, fc=colour, ec=colour, alpha=0.6, lw=1, zorder=3)
            ax.plot(z[2].real, z[2].imag, ".", color=BLACK, ms=4, zorder=4)
    return fig
