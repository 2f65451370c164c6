"""The checks of lesson 05."""

from typing import Any

import numpy as np
from numpy.random import Generator

from psc._kernels.polar import polar
from psc.course.exercises.inputs import (
    ONE_MATRIX,
    alpha_and_data,
    frame_fault,
    gram_schmidt,
    two_frames,
    unit_rows,
)
from psc.course.exercises.kinds import Challenge, Exercise, Function, Value


def _breaks_gram_schmidt(answer: Any, rng: Generator) -> str | None:
    b, g = (np.asarray(matrix, float) for matrix in answer)
    if b.shape != (2, 2) or np.linalg.matrix_rank(b) < 2:
        return "b should be a 2 x 2 matrix of full rank."
    if fault := frame_fault(g, (2, 2)):
        return f"g must be orthogonal. {fault}"
    if np.allclose(gram_schmidt(b @ polar(g)), gram_schmidt(b) @ polar(g), atol=0.005):
        return "For this pair the two sides agree."
    return None


EXERCISES: dict[str, Exercise] = {
    "5.1": Function(
        lambda rng: (alpha_and_data(rng)[1],),
        lambda Y: (Y @ Y.mT).mean(axis=0),
        {
            "That is the sum. Divide by m.": lambda Y: (Y @ Y.mT).sum(axis=0),
            "y.T @ y is always the identity. You want y @ y.T.": lambda Y: (Y.mT @ Y).mean(axis=0),
        },
    ),
    "5.2": Value(
        "neither",
        {
            "Swap the two columns of y. Is the first column still the same?": "invariant",
            "Replace y by y g: the first column becomes a mixture of all k, which the old first "
            "column alone cannot supply.": "equivariant",
        },
    ),
    "5.3": Function(
        two_frames,
        lambda a, b: polar(a.T @ b),
        {
            "That turns b towards a.": lambda a, b: polar(b.T @ a),
            "a.T @ b is not orthogonal. Take its nearest frame.": lambda a, b: a.T @ b,
            ONE_MATRIX: lambda a, b: unit_rows(a.T @ b),
        },
    ),
    "5.4": Challenge(
        _breaks_gram_schmidt,
        {
            "two sides agree": (np.eye(2), np.eye(2)[::-1]),
            "must be orthogonal": (np.eye(2), np.ones((2, 2))),
        },
    ),
}
