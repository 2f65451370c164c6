"""The checks of case study C."""

import numpy as np
from numpy.random import Generator

from psc._kernels.products import Array
from psc.course.exercises.kinds import Exercise, Function, Value


def _angles(rng: Generator) -> tuple[Array, Array]:
    return rng.uniform(0, 2 * np.pi, 12), rng.uniform(0, 2 * np.pi, 12)


EXERCISES: dict[str, Exercise] = {
    "C.1": Function(
        _angles,
        lambda a, b: np.abs((a - b + np.pi) % (2 * np.pi) - np.pi),
        {
            "The short way round may pass through 0.": lambda a, b: np.abs(a - b),
            "That is in degrees. The question asks for radians.": lambda a, b: np.degrees(
                np.arccos(np.cos(a - b))
            ),
        },
        elementwise=True,
    ),
    "C.2": Value(90.0, {"The error runs from 0 to 180 degrees, not 360.": 180}),
    "C.3": Function(
        lambda rng: (rng.uniform(0, 2 * np.pi, 7), rng.random(7)),
        lambda angles, rates: np.angle(rates @ np.exp(1j * angles)),
        {
            "An ordinary mean puts 359 and 1 degrees at 180.": lambda a, r: r @ a / r.sum(),
            "Give the direction from -pi to pi.": lambda a, r: (
                np.angle(r @ np.exp(1j * a)) % (2 * np.pi)
            ),
        },
    ),
}
