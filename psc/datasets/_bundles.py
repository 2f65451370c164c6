"""Frames from vector bundles, by Perea's classifying map (the paper's Section 5.6).

Each point lies in several charts, and its frame is written in one of them. The argument `chart`
picks which: 0 for the chart with the greatest weight there, 1 for the next, and so on. The frame
depends on that choice, and its span does not.
"""

from __future__ import annotations

from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import ConvexHull

from psc._data.arguments import Seed, as_generator, check_choice, check_integer
from psc._data.arrays import as_finite_real, as_real
from psc._data.memory import require_memory
from psc._kernels.polar import polar
from psc._kernels.products import Array

Cover = tuple[Array, Array, Array]  # charts (m, c), weights (m, c), transitions (m, c, c, k, k)


def classifying_map(
    charts: ArrayLike, weights: ArrayLike, transitions: ArrayLike, n_charts: int, *, chart: int = 0
) -> Array:
    """Frames ``(m, n_charts k, k)`` whose block j is sqrt(phi_j) Omega_jl, for a home chart l.

    Args:
        charts: ``(m, c)``, the indices of c different charts that cover each point.
        weights: ``(m, c)``, the partition of unity phi there; each row adds up to 1.
        transitions: ``(m, c, c, k, k)``; entry ``[i, a, b]`` is the orthogonal matrix that turns
            the coordinates of point i's chart b into those of its chart a.
        n_charts: how many charts there are in all.
        chart: the home chart, counted from the one with the greatest weight.
    """
    index = as_real(charts, "charts")
    phi, omega = as_finite_real(weights, "weights"), as_finite_real(transitions, "transitions")
    n_charts, k = check_integer(n_charts, "n_charts", 1), omega.shape[-1]
    if phi.ndim != 2 or index.shape != phi.shape or omega.shape != (*phi.shape, len(phi.T), k, k):
        raise ValueError(
            "charts, weights and transitions must have shapes (m, c), (m, c) and (m, c, c, k, k), "
            f"not {index.shape}, {phi.shape} and {omega.shape}."
        )
    repeated = (np.diff(np.sort(index)) == 0).any()
    if index.dtype.kind not in "iu" or index.min() < 0 or index.max() >= n_charts or repeated:
        raise ValueError(f"Each row of charts must hold different integers, 0 to {n_charts - 1}.")
    if phi.min() < 0 or not np.allclose(phi.sum(axis=1), 1):
        raise ValueError("Each row of weights must be non-negative and add up to 1.")
    chart = check_integer(chart, "chart", 0, phi.shape[1] - 1)
    require_memory((len(phi), n_charts * k, k), "The frames")
    point = np.arange(len(phi))
    from_home = omega[point, :, np.argsort(-phi, axis=1, kind="stable")[:, chart]]
    if not np.allclose(from_home[:, :, None] @ from_home[:, None].mT, omega, atol=1e-6) or (
        not np.allclose(from_home @ from_home.mT, np.eye(k), atol=1e-6)
    ):
        raise ValueError("transitions must be orthogonal, with Omega_ab Omega_bc = Omega_ac.")
    blocks = np.zeros((len(phi), n_charts, k, k))
    blocks[point[:, None], index] = np.sqrt(phi)[:, :, None, None] * from_home
    return blocks.reshape(len(phi), n_charts * k, k)


def mobius_bundle(
    t: ArrayLike, n_charts: int = 25, *, twisted: bool = True, chart: int = 0
) -> Array:
    """The Mobius line bundle at positions t on the circle, in turns: ``(m, n_charts, 1)``.

    The transition is -1 between the last chart and the first, and +1 on the other overlaps.
    ``twisted=False`` gives the cylinder.

    >>> mobius_bundle([0.125], n_charts=4)[0, :, 0].round(3)
    array([0.707, 0.707, 0.   , 0.   ])
    """
    return classifying_map(*_circle(_points(t, "t", ()), n_charts, twisted), n_charts, chart=chart)


def torus_bundle(
    points: ArrayLike, n_charts: int = 10, *, twisted: bool = True, chart: int = 0
) -> Array:
    """The sum of two Mobius bundles at points ``(m, 2)`` of the torus, in turns.

    There are `n_charts` charts each way, so the result is ``(m, 2 n_charts^2, 2)``.
    ``twisted=False`` gives the trivial bundle.
    """
    first, second = (_circle(t, n_charts, twisted) for t in _points(points, "points", (2,)).T)
    a, b = np.divmod(np.arange(4), 2)  # four charts: a pair, one from each circle
    transitions = np.zeros((len(first[0]), 4, 4, 2, 2))
    transitions[..., 0, 0] = first[2][:, a[:, None], a, 0, 0]
    transitions[..., 1, 1] = second[2][:, b[:, None], b, 0, 0]
    charts = first[0][:, a] * n_charts + second[0][:, b]
    weights = first[1][:, a] * second[1][:, b]
    return classifying_map(charts, weights, transitions, n_charts**2, chart=chart)


def sphere_bundle(
    points: ArrayLike, n_charts: int = 100, *, euler: int = 2, chart: int = 0
) -> Array:
    """The plane bundle with this Euler number at points ``(m, 3)`` of the sphere.

    Euler number 2 is the tangent bundle, and 0 the trivial one. The charts are the stars of a
    Fibonacci triangulation's vertices, so the result is ``(m, 2 n_charts, 2)``.
    """
    where = _points(points, "points", (3,))
    if not np.abs(where).any(axis=1).all():
        raise ValueError("points holds a zero vector, which has no direction.")
    euler = check_integer(euler, "euler", -100, 100)
    vertices, triangles, nu = _triangulation(check_integer(n_charts, "n_charts", 4, 2000))
    mixtures = np.einsum("mx,txc->mtc", where, np.linalg.inv(vertices[triangles]))
    home = mixtures.min(axis=2).argmax(axis=1)
    weights = mixtures[np.arange(len(where)), home].clip(min=0)
    weights /= weights.sum(axis=1, keepdims=True)  # barycentric coordinates
    # The harmonic cocycle theta is 1 / len(triangles) on each triangle, taken anticlockwise.
    a, b = np.arange(3), (np.arange(3) + 1) % 3
    turns = np.zeros((len(where), 3, 3))
    turns[:, a, b] = nu[home] + weights[:, (a + 2) % 3] / len(triangles)
    angle = 2 * np.pi * euler * (turns - turns.mT)
    rotations = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
    transitions = np.moveaxis(rotations, (0, 1), (3, 4))
    return classifying_map(triangles[home], weights, transitions, n_charts, chart=chart)


def sphere_points(m: int, distribution: str = "uniform", *, random_state: Seed = None) -> Array:
    """m points of the sphere: ``"uniform"``, near two great ``"circles"``, or in ``"clusters"``.

    The circles are orthogonal, with Gaussian scatter 0.1. The three clusters sit on the positive
    axes, with scatter 0.25.
    """
    check_choice(distribution, "distribution", ("uniform", "circles", "clusters"))
    rng = as_generator(random_state)
    points = rng.normal(size=(check_integer(m, "m", 1), 3))
    if distribution == "circles":
        angle, tilt = rng.uniform(0, 2 * np.pi, m), rng.integers(2, size=m)
        circles = np.array([np.cos(angle), np.sin(angle) * (1 - tilt), np.sin(angle) * tilt])
        points = circles.T + 0.1 * points
    elif distribution == "clusters":
        points = np.eye(3)[rng.integers(3, size=m)] + 0.25 * points
    return polar(points[:, :, None])[:, :, 0]


def _points(points: ArrayLike, name: str, shape: tuple[int, ...]) -> Array:
    array = as_finite_real(points, name)
    if array.ndim == 0 or array.shape[1:] != shape:
        wanted = f"(m, {shape[0]})" if shape else "(m,)"
        raise ValueError(f"{name} must have shape {wanted}, not {array.shape}.")
    return array


def _circle(t: Array, n_charts: int, twisted: bool) -> Cover:
    """Chart j is the arc from (j - 1) / n_charts to (j + 1) / n_charts, with a cos^2 bump."""
    behind, offset = np.divmod(t * check_integer(n_charts, "n_charts", 3), 1)
    charts = (behind.astype(int)[:, None] + np.arange(2)) % n_charts
    weights = np.cos(np.pi / 2 * (offset[:, None] - np.arange(2))) ** 2
    transitions = np.ones((len(t), 2, 2, 1, 1))
    if twisted:
        seam = charts[:, 1] == 0
        transitions[seam, 0, 1] = transitions[seam, 1, 0] = -1
    return charts, weights, transitions


@cache
def _triangulation(count: int) -> tuple[Array, Array, Array]:
    """Fibonacci vertices, anticlockwise triangles, and nu on each triangle's three sides.

    nu is the least-squares solution of delta nu = eta, where eta is 1 on one triangle.
    """
    height = 1 - (2 * np.arange(count) + 1) / count
    ring = np.sqrt(1 - height**2) * np.exp(1j * np.pi * (3 - np.sqrt(5)) * np.arange(count))
    vertices = np.column_stack([ring.real, ring.imag, height])
    triangles = np.unique(np.sort(ConvexHull(vertices).simplices), axis=0)
    clockwise = np.linalg.det(vertices[triangles]) < 0
    triangles[clockwise] = triangles[clockwise, ::-1]
    tail, head = triangles, np.roll(triangles, -1, axis=1)
    names = np.minimum(tail, head) * count + np.maximum(tail, head)
    edge = np.unique(names, return_inverse=True)[1].reshape(-1, 3)
    delta = np.zeros((len(triangles), edge.max() + 1))
    np.put_along_axis(delta, edge, np.sign(head - tail), axis=1)
    nu = np.linalg.lstsq(delta, np.arange(len(triangles)) == 0)[0]
    return vertices, triangles, np.sign(head - tail) * nu[edge]
