"""The checks of case study D."""

import numpy as np

from psc._kernels.products import Array
from psc.course.exercises.kinds import Exercise, Function, Value


def _pinned(path: Array, truth: Array) -> Array:
    return (path - path[0]) * np.ptp(truth) / np.ptp(path) + truth[0]


EXERCISES: dict[str, Exercise] = {
    "D.1": Function(
        lambda rng: (rng.normal(size=20).cumsum(), rng.normal(size=20).cumsum()),
        lambda path, truth: np.var(_pinned(path, truth) - truth),
        {
            "That pins the first points together. Choose the shift with the least error.": (
                lambda path, truth: np.mean((_pinned(path, truth) - truth) ** 2)
            ),
            "Scale to the truth's range first.": lambda path, truth: np.var(path - truth),
        },
    ),
    "D.2": Value(
        0.09, {"That is the offset. Square it.": 0.3, "The shift moves every other step.": 0}
    ),
    "D.3": Value(
        4 * np.pi**2 / 3,
        {
            "At time t the two paths are 2 t apart, and not t.": np.pi**2 / 3,
            "That is the squared gap at the end. Average over the whole walk.": 4 * np.pi**2,
            "Square first, and then average.": np.pi**2,
        },
    ),
}
