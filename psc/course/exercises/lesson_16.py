"""The checks of lesson 16."""

from typing import Any

import numpy as np
from numpy.random import Generator

import psc
from psc._kernels.products import Array
from psc.course.exercises.inputs import sizes
from psc.course.exercises.kinds import Challenge, Exercise, Function, Value


def _alpha_and_frame(rng: Generator) -> tuple[Array, Array]:
    Y, alpha = psc.datasets.noisy_frames(1, *sizes(rng), 0.6, dtype=complex, random_state=rng)
    return alpha, Y[0]


def _two_shapes(rng: Generator) -> tuple[Array, Array]:
    a, b = psc.frames.from_shapes(rng.normal(size=(2, 6, 2)))[:, :, 0]
    return a, b


def _start_matters(answer: Any, rng: Generator) -> str | None:
    points = np.asarray(answer, float)
    if points.shape != (4, 2):
        return f"Give four points, as an array of shape (4, 2), not {points.shape}."
    lines = psc.frames.from_shapes([points, np.roll(points, 1, axis=0)])
    angle = np.degrees(psc.grassmann_distance(*lines))
    return f"The two lines are only {angle:.1f} degrees apart." if angle <= 60 else None


EXERCISES: dict[str, Exercise] = {
    "16.1": Function(
        _alpha_and_frame,
        lambda alpha, y: psc.projection_error(alpha, [y])[0],
        {
            "`.T` only transposes. Over C the shadow needs the conjugate too.": lambda alpha, y: (
                2 * y.shape[1] - 2 * np.linalg.svdvals(alpha.T @ y).sum()
            ),
            "That is the distance. Square it.": lambda alpha, y: (
                psc.projection_error(alpha, [y])[0] ** 0.5
            ),
        },
    ),
    "16.2": Function(
        _two_shapes,
        lambda a, b: np.angle(np.vdot(a, b)),
        {
            "That turns b towards a.": lambda a, b: np.angle(np.vdot(b, a)),
            "`a @ b` leaves out the conjugate.": lambda a, b: np.angle(a @ b),
            "Give the angle from -pi to pi.": lambda a, b: np.angle(np.vdot(a, b)) % (2 * np.pi),
        },
    ),
    "16.3": Value(
        90.0,
        {
            "That is the angle on the globe, which doubles the angle between the lines.": 180,
            "No turn carries numbered corners to their mirror image.": 0,
            "That is in radians. The question asks for degrees.": np.pi / 2,
        },
    ),
    "16.4": Challenge(_start_matters, {"are only": [[1, 0], [0, 1], [-1, 0], [0, -1]]}),
}
