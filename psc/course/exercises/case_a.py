"""The checks of case study A."""

import numpy as np
from numpy.random import Generator

import psc
from psc._kernels.products import Array
from psc.course.exercises.diagnosis import PERCENTAGE
from psc.course.exercises.inputs import alpha_and_data, two_unit_vectors
from psc.course.exercises.kinds import Exercise, Function, Value


def _distances_and_labels(rng: Generator) -> tuple[Array, Array]:
    return psc.pairwise_distances(alpha_and_data(rng)[1][:12]), rng.permutation(12) % 3


def _neighbor_score(distances: Array, labels: Array) -> float:
    return float(np.mean(labels[np.argsort(distances)[:, 1]] == labels))


EXERCISES: dict[str, Exercise] = {
    "A.1": Function(
        _distances_and_labels,
        _neighbor_score,
        {"Each scan's nearest neighbor is itself. Leave that out.": lambda distances, labels: 1.0},
    ),
    "A.2": Value(
        2 / 23,
        {
            "A scan cannot be its own neighbor.": 3 / 24,
            "There are 23 other scans, and not 24.": 2 / 24,
            PERCENTAGE: 100 * 2 / 23,
        },
    ),
    "A.3": Function(
        two_unit_vectors,
        lambda a, b: np.linalg.norm(a + b) ** 2 - np.linalg.norm(a - b) ** 2,
        {"Expand both squares again: the 2s add up.": lambda a, b: 2 * a @ b},
    ),
}
