"""The checks of lesson 13."""

import numpy as np
from numpy.random import Generator

from psc._kernels.products import Array
from psc.course.exercises.kinds import Exercise, Function, Value


def _signs(rng: Generator) -> tuple[Array]:
    return (rng.choice([-1, 1], int(rng.integers(6, 12))),)


EXERCISES: dict[str, Exercise] = {
    "13.1": Function(
        _signs,
        lambda signs: np.prod(signs) < 0,
        {
            "Two flips cancel. Count them.": lambda signs: (signs < 0).any(),
            "Count the flips, and not the agreements.": lambda signs: np.sum(signs > 0) % 2 == 1,
        },
    ),
    "13.2": Function(
        lambda rng: (rng.normal(size=(9, 2)),),
        lambda X: np.arctan2(X[:, 1], X[:, 0]) / np.pi % 1,
        {
            "That is the arrow's position. A line repeats after half a turn.": (
                lambda X: np.arctan2(X[:, 1], X[:, 0]) / (2 * np.pi) % 1
            )
        },
    ),
    "13.3": Value(0, {"The cylinder has an arrow that comes home unflipped.": 1}),
}
