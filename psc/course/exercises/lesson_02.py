"""The checks of lesson 02."""

from typing import Any

import numpy as np
from numpy.random import Generator

from psc._kernels.polar import polar
from psc._kernels.products import Array
from psc.course.exercises.inputs import (
    ONE_MATRIX,
    frame_fault,
    sizes,
    two_frames,
    unit_rows,
)
from psc.course.exercises.kinds import Challenge, Exercise, Function


def _two_nearest(answer: Any, rng: Generator) -> str | None:
    a, first, second = (np.asarray(matrix, float) for matrix in answer)
    if a.shape != (2, 2) or not a.any():
        return "a should be a 2 x 2 matrix other than zero."
    if fault := frame_fault(first, (2, 2)) or frame_fault(second, (2, 2)):
        return fault
    a, first, second = a / np.linalg.norm(a), polar(first), polar(second)  # forgive rounding
    if np.linalg.norm(first - second) < 0.5:
        return "The two frames are the same, or nearly."
    excess = np.vdot(a, polar(a)) - min(np.vdot(a, first), np.vdot(a, second))
    return f"polar(a) beats one of your frames by {excess:.3f}." if excess > 0.004 else None


def _swapped(a: Array) -> Array:
    _, sigma, Qt = np.linalg.svd(a, full_matrices=False)
    return Qt @ np.diag(sigma) @ Qt.T


EXERCISES: dict[str, Exercise] = {
    "2.1": Function(
        lambda rng: sizes(rng)[::2],
        lambda N, k: k * (N - k),
        {
            "That is the Stiefel manifold's. Now take away the choice of basis.": (
                lambda N, k: N * k - k * (k + 1) / 2
            ),
        },
    ),
    "2.2": Function(
        lambda rng: (rng.normal(size=sizes(rng)[::2]),),
        lambda a: polar(a).T @ a,
        {
            "That is a.T @ a. H is its square root.": lambda a: a.T @ a,
            "Those are H's eigenvalues. Rotate them back with Q.": (
                lambda a: np.diag(np.linalg.svdvals(a))
            ),
            "`svd` returns Q transposed. You have Q and "
            "its transpose the wrong way round.": _swapped,
            "That is N x N. H stretches before the frame acts, and is k x k.": lambda a: (
                a @ polar(a).T
            ),
            ONE_MATRIX: lambda a: unit_rows(a).T @ a,
        },
    ),
    "2.3": Function(
        two_frames,
        lambda a, b: np.linalg.norm(a @ a.T - b @ b.T),
        {
            "That is the squared distance.": lambda a, b: np.sum((a @ a.T - b @ b.T) ** 2),
            "That is the distance between the frames.": lambda a, b: np.linalg.norm(a - b),
        },
    ),
    "2.4": Challenge(
        _two_nearest,
        {
            "beats one of your frames": (np.eye(2), np.eye(2), np.diag([1, -1])),
            "the same": (np.diag([1, 0]), np.eye(2), np.eye(2)),
        },
    ),
}
