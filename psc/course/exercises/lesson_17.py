"""The checks of lesson 17."""

from functools import partial

import numpy as np
from numpy.random import Generator

import psc
from psc._kernels.products import Array
from psc.course.exercises.inputs import alpha_and_data, sizes
from psc.course.exercises.kinds import Exercise, Function, Value


def _projector(b: Array) -> Array:
    return b @ np.linalg.pinv(b)


def _frames_and_labels(rng: Generator) -> tuple[Array, Array, Array]:
    alpha, Y = alpha_and_data(rng)
    return alpha, Y, rng.permutation(len(Y)) % 3


def _spread(alpha: Array, Y: Array, labels: Array, power: int = 2, itself: bool = False) -> float:
    distances = psc.pairwise_distances(alpha.T @ Y, metric="projector") ** power
    same = labels[:, None] == labels
    return float(
        distances[same & (itself | ~np.eye(len(Y), dtype=bool))].mean() / distances[~same].mean()
    )


EXERCISES: dict[str, Exercise] = {
    "17.1": Function(
        lambda rng: (rng.normal(size=sizes(rng)[1:]),),
        _projector,
        {"That is a projector only if b is a frame.": lambda b: b @ b.T},
    ),
    "17.2": Value(
        "c",
        {
            "Flip the sign of one frame, and (a) changes.": "a",
            "Swap the columns of one frame, and (b) changes.": "b",
        },
    ),
    "17.3": Function(
        _frames_and_labels,
        _spread,
        {
            "Square the distances.": partial(_spread, power=1),
            "Leave out each sample's distance to itself.": partial(_spread, itself=True),
            "That is upside down.": lambda *given: 1 / _spread(*given),
        },
    ),
    "17.4": Value(
        float(np.log(49 / 4)),
        {
            "A sample has no vote for itself: 4 of its 49 voters agree.": float(np.log(10)),
            "That is the share. The cost is minus its logarithm.": 4 / 49,
        },
    ),
}
