"""The checks of lesson 10."""

import numpy as np

from psc._kernels.products import Array
from psc.course.exercises.diagnosis import PERCENTAGE
from psc.course.exercises.kinds import Exercise, Function, Value


def _preferred(responses: Array, favourites: Array) -> Array:
    return responses @ favourites / responses.sum(axis=1)


EXERCISES: dict[str, Exercise] = {
    "10.1": Function(
        lambda rng: (rng.random((9, 6)),),
        lambda responses: _preferred(responses, np.linspace(0, np.pi, 6)),
        {"Divide by each step's total response.": lambda r: r @ np.linspace(0, np.pi, 6)},
    ),
    "10.2": Function(
        lambda rng: (rng.uniform(0, 2 * np.pi, 9), rng.uniform(2, 4)),
        lambda angle, cut: (angle - cut) % (2 * np.pi),
        {
            "Some of those are negative. Wrap them round.": lambda angle, cut: angle - cut,
            "That goes clockwise.": lambda angle, cut: (cut - angle) % (2 * np.pi),
        },
        elementwise=True,
    ),
    "10.3": Value(
        np.pi**2 / 12,
        {
            "That is in turns. The question asks for radians.": 1 / 48,
            "That is the standard deviation. Square it.": np.pi / 12**0.5,
        },
    ),
    "10.4": Value(2 - 2 * 0.02**0.5, {"The shadows have length sqrt(2 / 100).": 2 - 2 * 0.02}),
    "10.5": Value(
        0.5,
        {
            "That is its share before balancing.": 0.1,
            "That is how the two kinds of weight compare. There "
            "are nine times as many of the light ones.": 0.9,
            PERCENTAGE: 50.0,
        },
    ),
}
