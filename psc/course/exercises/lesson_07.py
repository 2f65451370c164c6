"""The checks of lesson 07."""

import numpy as np

from psc._kernels.products import Array
from psc.course.exercises.inputs import data_and_n
from psc.course.exercises.kinds import Exercise, Function, Value


def _top(Y: Array, n: int) -> float:
    return float(np.linalg.eigvalsh((Y @ Y.mT).mean(axis=0))[-n:].sum())


EXERCISES: dict[str, Exercise] = {
    "7.1": Function(
        data_and_n,
        lambda Y, n: 2 * Y.shape[2] - 2 * np.sqrt(Y.shape[2] * _top(Y, n)),
        {
            "s is the trace of a k x k identity, which is k.": lambda Y, n: (
                2 * Y.shape[2] - 2 * np.sqrt(_top(Y, n))
            ),
            "That is the floor from (L + s) / 2. Rescale the "
            "guesses, as the theorem does, to get sqrt(L s).": lambda Y, n: Y.shape[2] - _top(Y, n),
            "That is the ceiling over f. Turn it into a floor under the error.": lambda Y, n: (
                np.sqrt(Y.shape[2] * _top(Y, n))
            ),
        },
    ),
    "7.2": Value(
        "unknown",
        {
            "The floor may be too low: remember the five lines.": "yes",
            "The fit may be stuck: remember the curve on the torus.": "no",
        },
    ),
    "7.3": Value(
        2 / 3 - (2 - 2**0.5),
        {"That is the error. Subtract the floor.": 2 / 3, "That is the floor.": 2 - 2**0.5},
    ),
}
