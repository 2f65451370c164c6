"""The checks of lesson 11."""

from typing import Any

import numpy as np
from numpy.random import Generator

import psc
from psc._kernels.products import Array
from psc.course.exercises.inputs import (
    frame,
)
from psc.course.exercises.kinds import Challenge, Exercise, Function


def _projector(y: Array) -> Array:
    return y @ y.T


def _unstable_eigenvector(answer: Any, rng: Generator) -> str | None:
    pair = np.asarray(answer, float)
    if pair.shape != (2, 2, 2):
        return "Give two 2 x 2 matrices."
    if np.abs(pair[0] - pair[1]).max() > 0.01 + 1e-12 or np.abs(pair).max() < 1:
        return "They must agree to within 0.01 everywhere, and have an entry of at least 1."
    angle = np.degrees(psc.grassmann_distance(*psc.frames.from_symmetric(pair, 1)))
    return f"Their leading lines are only {angle:.1f} degrees apart." if angle <= 80 else None


EXERCISES: dict[str, Exercise] = {
    "11.1": Function(
        lambda rng: (
            np.corrcoef(rng.normal(size=(7, 12))) - rng.choice([0, 2]) * np.eye(7),
            int(rng.integers(1, 4)),
        ),
        lambda matrix, k: _projector(np.linalg.eigh(matrix)[1][:, -k:]),
        {
            "eigh lists the smallest eigenvalues first.": (
                lambda matrix, k: _projector(np.linalg.eigh(matrix)[1][:, :k])
            ),
            "The SVD ranks by size, and so takes large negative eigenvalues too. Use eigh.": (
                lambda matrix, k: _projector(np.linalg.svd(matrix)[0][:, :k])
            ),
            "The eigenvectors are the columns, and not the rows.": lambda matrix, k: _projector(
                np.linalg.eigh(matrix)[1][-k:].T
            ),
        },
    ),
    "11.2": Function(
        lambda rng: (frame(rng, 7, 3),),
        lambda alpha: np.sum(alpha**2, axis=1),
        {
            "Sum along each row, not down each column.": lambda alpha: np.sum(alpha**2, axis=0),
            "Those are the lengths. Square them.": lambda alpha: np.linalg.norm(alpha, axis=1),
        },
    ),
    "11.3": Challenge(_unstable_eigenvector, {"are only": [np.diag([2, 1]), np.diag([2, 1.01])]}),
}
