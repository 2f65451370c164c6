"""The checks of lesson 04."""

from typing import Any

import numpy as np
from numpy.random import Generator

import psc
from psc._kernels.polar import polar
from psc.course.exercises.inputs import (
    alpha_and_data,
    frame_fault,
)
from psc.course.exercises.kinds import Challenge, Exercise, Function, Value


def _far_but_inside(answer: Any, rng: Generator) -> str | None:
    if fault := frame_fault(answer, (4, 2)):
        return fault
    if np.linalg.svdvals(np.asarray(answer, float)[:2])[-1] < 1e-10:
        return "That frame is outside the domain: alpha.T @ y has lost rank."
    distance = np.sqrt(psc.projection_error(np.eye(4, 2), [polar(np.asarray(answer, float))])[0])
    return f"It is only {distance:.3f} from the image." if distance <= 1.9 else None


EXERCISES: dict[str, Exercise] = {
    "4.1": Value(
        2 - 2 * 0.6,
        {
            "That is the distance. Square it.": 0.8**0.5,
            "The shadow is not yet a unit vector.": 0.64,
        },
    ),
    "4.2": Function(
        alpha_and_data,
        lambda alpha, Y: np.linalg.svdvals(alpha.T @ Y)[:, -1],
        {
            "Those are the largest.": lambda alpha, Y: np.linalg.svdvals(alpha.T @ Y)[:, 0],
            "That is the squared singular value.": lambda a, Y: (
                np.linalg.svdvals(a.T @ Y)[:, -1] ** 2
            ),
            "The shortest column is not enough: two long columns may be parallel.": lambda a, Y: (
                np.linalg.norm(a.T @ Y, axis=1).min(axis=1)
            ),
        },
    ),
    "4.3": Challenge(
        _far_but_inside, {"outside the domain": np.eye(4)[:, 2:], "It is only": np.eye(4, 2)}
    ),
    "4.4": Value(
        8,
        {
            "There the determinant is 1e-14, still above the threshold.": 7,
            "The eigenvalues of b.T @ b are the squares of the singular values.": 16,
        },
    ),
}
