"""Orbitals in a crystal. Lengths are in ångströms."""

from itertools import cycle
from typing import Any

import numpy as np

from psc._kernels.products import Array
from psc.course.figures.style import BLACK, BLUE, COLOURS, GREY, viewpoint
from psc.course.plots.globe import CIRCLE


def orbital_cloud(ax: Any, sites: Array, shares: Array, title: str) -> None:
    """One orbital from above: a dot on each site, whose area is the site's share of it."""
    spots, which = np.unique(sites[:, :2].round(1) @ [1, 1j], return_inverse=True)
    areas = 6000 * np.bincount(which, shares)
    ax.scatter(spots.real, spots.imag, s=areas, lw=0, color=BLUE, alpha=0.6)
    ax.set(title=title, aspect="equal", xlim=(-16, 16), ylim=(-16, 16))
    ax.set(xlabel="x (Å)", ylabel="y (Å)")
    ax.label_outer()


def orbitals_among_atoms(
    ax: Any, atoms: Array, sites: Array, shares: Array, window: Array, title: str = ""
) -> None:
    """The atoms near the window's centre, and each column of `shares` as an ellipsoid.

    An ellipsoid is at the orbital's centre, and reaches half a standard deviation each way.
    """
    view = viewpoint(22, 160)
    near = atoms[np.linalg.norm(atoms - window, axis=1) < 4.2] - window
    gaps = np.linalg.norm(near[:, None] - near, axis=2)
    pairs = np.argwhere(np.triu(gaps < 1.1 * gaps[gaps > 0].min(), 1))
    ax.plot(*(near[pairs] @ view)[:, :, :2].T, color="#c4c9ce", lw=1, zorder=-99)
    for x, y, depth in near @ view:
        shade = str(np.clip(0.55 - 0.08 * depth, 0.2, 0.85))
        ax.plot(x, y, "o", ms=13 + 0.8 * depth, color=shade, mec="white", zorder=depth)
    seen = (sites - window) @ view
    for share, colour in zip(shares.T, cycle(COLOURS), strict=False):
        centre = share @ seen
        values, axes = np.linalg.eigh(np.cov(seen[:, :2].T, aweights=share, bias=True))
        rim = centre[:2] + CIRCLE * np.sqrt(values) / 2 @ axes.T
        ax.fill(*rim.T, color=colour, alpha=0.65, ec=GREY, zorder=centre[2])
    ax.plot(0, 0, "+", color=BLACK, ms=14, zorder=99)
    ax.set(title=title, aspect="equal", xlim=(-4.2, 4.2), ylim=(-3.9, 3.9))
    ax.axis("off")
