"""Data built to be symmetric, on which rounding alone could choose alpha."""

import numpy as np

from psc.datasets import mobius_bundle, sphere_bundle, sphere_points, torus_bundle


def ring(latitude, count):
    """Evenly spaced points of the sphere, at one latitude in degrees."""
    around, up = 2 * np.pi * np.arange(count) / count, np.radians(latitude)
    flat = np.cos(up) * np.column_stack([np.cos(around), np.sin(around)])
    return np.column_stack([flat, np.full(count, np.sin(up))])[:, :, None]


def uniform_torus(rng):
    return torus_bundle(rng.random((400, 2)), 6), 3


def torus_grid(rng):
    grid = np.mgrid[:12, :12].reshape(2, -1).T / 12
    return torus_bundle(grid + rng.random(2), 4), int(rng.integers(3, 6))


def sphere(rng):
    return sphere_bundle(sphere_points(400, random_state=rng), 30), 3


def few_on_a_torus(rng):
    """So few points that they fall into islands, and the optima form a continuum."""
    return torus_bundle(rng.random((int(rng.integers(30, 99)), 2))), 3


def walled_grid(rng):
    """With n = k the landscape is creased, and a descent multiplies any error."""
    return torus_bundle(np.mgrid[:30, :30].reshape(2, -1).T / 30), 2


def even_mobius(rng):
    return mobius_bundle(np.arange(100) / 100 + rng.random(), 10), int(rng.integers(1, 5))


def even_circle(rng):
    """Evenly spaced points of a circle, in a random plane of many dimensions."""
    angle = np.pi * np.arange(m := int(rng.integers(3, 12))) / m
    plane = np.linalg.qr(rng.normal(size=(30, 2)))[0]
    return (np.column_stack([np.cos(angle), np.sin(angle)]) @ plane.T)[:, :, None], 1


def shifts(rng):
    """Every cyclic shift of one frame, whose eigenvalues come in pairs."""
    y = np.linalg.qr(rng.normal(size=(24, 2)))[0]
    return np.array([np.roll(y, i, axis=0) for i in range(24)]), int(rng.integers(2, 7))


def all_tied(rng):
    """Perpendicular planes: a tie among more eigenvalues than the iterative route holds."""
    basis = np.linalg.qr(rng.normal(size=(60, 40)))[0]
    return basis.T.reshape(20, 2, 60).mT, int(rng.integers(2, 6))


def tied_below_a_leader(rng):
    Y, n = all_tied(rng)
    return np.concatenate([Y, Y[:1]]), n + 2


ALL = [
    uniform_torus,
    torus_grid,
    sphere,
    few_on_a_torus,
    walled_grid,
    even_mobius,
    even_circle,
    shifts,
    all_tied,
    tied_below_a_leader,
]
