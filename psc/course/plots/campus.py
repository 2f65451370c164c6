"""Maps of a Wi-Fi survey, seen from above, with the floors laid on top of one another."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap

from psc._kernels.products import Array
from psc.course.figures.style import BLUE, RED, in_style

_GLOW = ListedColormap(colormaps["inferno"](np.linspace(0, 0.87, 256)))  # none too pale to see


def shadow_map(ax: Any, places: Array, shadows: Array, title: str) -> Any:
    """Each surveyed spot, coloured by the mean length of its scans' shadows. Returns the dots."""
    spots, which = np.unique(_from_corner(places, places) @ [1, 1j], return_inverse=True)
    means = np.bincount(which, shadows) / np.bincount(which)
    _map_axes(ax, places, title)
    return ax.scatter(spots.real, spots.imag, c=means, s=14, lw=0, cmap=_GLOW, vmin=0, vmax=0.6)


@in_style
def miss_map(
    ax: Any, places: Array, truth: Array, guesses: Array, title: str, far: float = 40
) -> None:
    """A line from each true place to its guess: red and bold if they are over `far` apart."""
    lines = np.stack([_from_corner(truth, places), _from_corner(guesses, places)], axis=1)
    bad = np.linalg.norm(truth - guesses, axis=1) > far
    spots = np.unique(_from_corner(places, places) @ [1, 1j])
    ax.scatter(spots.real, spots.imag, s=14, lw=0, color="#dddddd")
    ax.add_collection(LineCollection(list(lines[~bad]), color=BLUE, lw=0.4, alpha=0.5))
    ax.add_collection(LineCollection(list(lines[bad]), color=RED, lw=0.9, alpha=0.8))
    _map_axes(ax, places, title)


def _from_corner(points: Array, places: Array) -> Array:
    return (points - places.min(axis=0))[:, :2]


def _map_axes(ax: Any, places: Array, title: str) -> None:
    width, height = np.ptp(places[:, :2], axis=0)
    ax.set(title=title, aspect="equal", xlim=(-10, width + 10), ylim=(-10, height + 10))
    ax.set(xlabel="east (metres)", ylabel="north (metres)")
    ax.label_outer()
