"""The checks of lesson 09."""

from typing import Any

import numpy as np
from numpy.random import Generator

import psc
from psc._kernels.products import Array
from psc.course.exercises.inputs import (
    two_unit_vectors,
    unit_rows_fault,
)
from psc.course.exercises.kinds import Challenge, Exercise, Function, Value


def _log(base: Array, y: Array) -> Array:
    across = y - (y @ base) * base
    return np.arccos(y @ base) * across / np.linalg.norm(across)


def _inflates_variance(answer: Any, rng: Generator) -> str | None:
    if fault := unit_rows_fault(answer):
        return fault
    Y = np.asarray(answer, float)
    if np.linalg.norm(Y[:, :2], axis=1).min() < 1e-9 or psc.frechet_variance(Y) < 1e-12:
        return "Keep the points apart, and off the poles."
    ratio = psc.frechet_variance(psc.project(np.eye(3, 2), Y)) / psc.frechet_variance(Y)
    return f"The variance ratio is only {ratio:.2f}." if ratio <= 10 else None


EXERCISES: dict[str, Exercise] = {
    "9.1": Function(
        two_unit_vectors,
        _log,
        {"The direction is right. Make its length the angle.": lambda b, y: y - (y @ b) * b},
    ),
    "9.2": Value(7, {"The unit sphere in R^n has dimension n - 1.": 6}),
    "9.3": Challenge(_inflates_variance, {"ratio is only": np.eye(3)[:2]}),
}
