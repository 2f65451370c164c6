"""Figures for the lessons on frames, the embedding, the projection and equivariance."""

from collections.abc import Mapping
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.patches import FancyArrowPatch
from scipy.spatial.distance import pdist

import psc
from psc._kernels.polar import polar
from psc._kernels.products import Array
from psc.course.figures.style import (
    BLACK,
    BLUE,
    COLOURS,
    GREEN,
    GREY,
    ORANGE,
    RED,
    Picture,
    figure,
    in_style,
)
from psc.course.plots.globe import CIRCLE, Globe


def column_arrows(panels: Mapping[str, Mapping[str, Array]], reach: float = 1.3) -> Picture:
    """The columns of 2 x 2 matrices as numbered arrows; a panel for each group of matrices."""
    fig, axes = figure(len(panels), size=(max(5, 3 * len(panels)), 3.5), squeeze=False)
    for ax, (title, matrices) in zip(axes[0], panels.items(), strict=True):
        _arrows(ax, matrices, reach)
        ax.set(title=title, xlabel="first coordinate", xticks=[-1, 0, 1], yticks=[-1, 0, 1])
        ax.legend(loc="lower left")
    axes[0, 0].set_ylabel("second coordinate")
    return fig


def circles_on_globes(copies: Mapping[str, Array]) -> Picture:
    """Several ways to lay the same marks on the sphere."""
    fig, axes = figure(len(copies))
    for ax, (title, marks) in zip(axes, copies.items(), strict=True):
        Globe(ax, title, elevation=32).points(marks, BLUE, s=40)
    return fig


def distortion(before: Array, after: Array) -> Picture:
    """Marks on the sphere, and each pair's distance there against its distance on the table."""
    fig, (left, right) = figure(2, size=(7.5, 3.3))
    Globe(left, "the marks on the sphere", elevation=32).points(after, BLUE, s=40)
    old, new = pdist(before.reshape(len(before), -1)), pdist(after.reshape(len(after), -1))
    right.plot([0, 2], [0, 2], color=GREY, lw=1)
    right.plot(old, new, "o", alpha=0.6)
    right.set(xlabel="distance on the table", ylabel="distance on the sphere")
    right.set_title(f"largest change: {np.abs(old - new).max():.3f}")
    return fig


def straight_ahead(copies: Mapping[str, Array]) -> Picture:
    """Marks on a circle, and the great circle that sets off along them from the first."""
    fig, axes = figure(len(copies), size=(7, 3.5))
    for ax, (title, marks) in zip(axes, copies.items(), strict=True):
        start, ahead = marks[0], marks[1] - marks[-1]
        globe = Globe(ax, title, elevation=32)
        globe.great_circle(np.hstack([start, ahead / np.linalg.norm(ahead)]), RED, "the walk", lw=2)
        globe.points(marks, BLUE, "the clock", s=30)
        globe.points(start, BLACK, "the start", s=70)
    fig.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return fig


def towards_the_equator(panels: Mapping[str, tuple[Array, Array]]) -> Picture:
    """Points of the sphere, each joined to where it lands on the equator."""
    fig, axes = figure(len(panels), size=(max(4.5, 3 * len(panels)), 3.4), squeeze=False)
    for ax, (title, (points, landed)) in zip(axes[0], panels.items(), strict=True):
        globe = Globe(ax, title, elevation=35)
        globe.great_circle(np.eye(3, 2))
        steps = np.linspace(0, 1, 30)[:, None]
        for start, end in zip(points.reshape(-1, 3), landed.reshape(-1, 3), strict=True):
            path = (1 - steps) * start + steps * end
            globe.curve(path / np.linalg.norm(path, axis=1, keepdims=True), GREY, lw=0.7)
        globe.points(points, RED, "before")
        globe.points(landed, BLUE, "after", s=35)
        globe.legend()
    return fig


def circles_of_arrows(panels: Mapping[str, Array]) -> Picture:
    """Unit vectors, with PSC's circle and the one in which ordinary PCA's plane cuts the sphere."""
    fig, axes = figure(len(panels), size=(7, 3.6))
    for ax, (title, arrows) in zip(axes, panels.items(), strict=True):
        globe, mean = Globe(ax, title, elevation=35, azimuth=-20), arrows.mean(axis=0)
        *plane, normal = np.linalg.svd(arrows - mean)[2]
        height = mean @ normal
        cut = height * normal + np.sqrt(1 - height**2) * CIRCLE @ plane
        globe.curve(cut, RED, "ordinary PCA", ls="--", lw=2)
        globe.great_circle(psc.PSC(2).fit(arrows).alpha_, BLUE, "PSC", lw=2)
        globe.links(0 * arrows, arrows, ORANGE)
        globe.points(arrows, ORANGE, s=45)
        globe.legend()
    return fig


def rotating_basis(tracks: Mapping[str, Array], index: int, big: Array, small: Array) -> Picture:
    """Two bases, each inside its own plane; and how far some outputs move over a whole turn."""
    fig, (*dials, ax) = figure(3, size=(9, 3.2), width_ratios=[1, 1, 2.2])
    for dial, title, basis in zip(dials, ("big frame", "small frame"), (big, small), strict=True):
        _arrows(dial, {"at the start": np.eye(2), "now": basis}, 1.3)
        dial.set_title(title)
        dial.axis("off")
    fig.legend(*dials[0].get_legend_handles_labels(), loc="lower left", ncols=2)
    for colour, (name, track) in zip((RED, BLACK, GREEN), tracks.items(), strict=True):
        degrees = np.linspace(0, 360, len(track))
        ax.plot(degrees, track, "o-", color=colour, markevery=[index], ms=8, label=name)
    ax.set(xlabel="turn of the basis (degrees)", ylabel="distance moved", xticks=range(0, 361, 90))
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, columnspacing=0.8)
    return fig


@in_style
def _arrows(ax: Any, matrices: Mapping[str, Array], reach: float) -> None:
    ax.plot(*CIRCLE.T, color="#cccccc", lw=0.8)
    for colour, (name, matrix) in zip(cycle(COLOURS), matrices.items(), strict=False):
        ax.plot([], color=colour, label=name)
        for number, column in enumerate(matrix.T, 1):
            style: dict[str, Any] = {"arrowstyle": "-|>", "shrinkA": 0, "shrinkB": 0, "lw": 2}
            ax.add_patch(
                FancyArrowPatch((0, 0), tuple(column), color=colour, mutation_scale=14, **style)
            )
            beyond = column * (1 + 0.14 / max(float(np.linalg.norm(column)), 0.01))
            ax.text(*beyond, number, color=colour, ha="center", va="center")
    ax.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")


def column_steps(panels: Mapping[str, Array]) -> Picture:
    """Planes of R^4, turned to face that of the first two axes: how each column steps out of it."""
    fig, axes = figure(len(panels), size=(8.5, 3.7), sharex=True, sharey=True)
    for ax, (title, Y) in zip(axes, panels.items(), strict=True):
        steps = Y[:, 2:] @ polar(Y[:, :2].mT)
        ax.plot(*steps[:, :, 0].T, "o", color=BLUE, ms=4, alpha=0.7)
        ax.plot(*steps[:, :, 1].T, "x", color=ORANGE, ms=4)
        ax.set(title=title, xlabel="axis 3", aspect="equal", xlim=(-0.23, 0.23), ylim=(-0.23, 0.23))
    axes[0].set_ylabel("axis 4")
    names = ["the first column's step", "the second column's step"]
    fig.legend(axes[0].lines, names, loc="outside lower center", ncols=2)
    return fig
