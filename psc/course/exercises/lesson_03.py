"""The checks of lesson 03."""

import numpy as np
from numpy.random import Generator

import psc
from psc._kernels.products import Array
from psc.course.exercises.inputs import alpha_and_data, frame, sizes
from psc.course.exercises.kinds import Exercise, Function


def _in_or_out(rng: Generator) -> tuple[Array, Array]:
    alpha, Y = alpha_and_data(rng)
    away = rng.normal(size=len(alpha))
    away -= alpha @ (alpha.T @ away)
    Y = psc.project(alpha, Y)
    for y in Y[: len(Y) // 2]:  # one column strays, by 15 to 60 degrees
        angle, column = rng.uniform(0.26, 1.05), rng.integers(y.shape[1])
        y[:, column] = np.cos(angle) * y[:, column] + np.sin(angle) * away / np.linalg.norm(away)
    return alpha, rng.permutation(Y)


def _two_alphas(rng: Generator) -> tuple[Array, Array, Array]:
    N, n, k = sizes(rng)
    alpha = frame(rng, N, n)
    return alpha, alpha @ frame(rng, n, n), frame(rng, n, k)


EXERCISES: dict[str, Exercise] = {
    "3.1": Function(
        _in_or_out,
        lambda alpha, Y: psc.projection_error(alpha, Y) < 1e-9,
        {
            "You have True and False swapped.": lambda a, Y: psc.projection_error(a, Y) > 1e-9,
            "Every column must lie in the span, and not only the first.": lambda a, Y: (
                psc.projection_error(a, Y[:, :, :1]) < 1e-9
            ),
            "None passes your test. Allow for rounding error.": lambda a, Y: np.zeros(len(Y), bool),
        },
    ),
    "3.2": Function(
        _two_alphas,
        lambda alpha, beta, x: beta.T @ alpha @ x,
        {"That translates the other way.": lambda alpha, beta, x: alpha.T @ beta @ x},
    ),
    "3.3": Function(
        lambda rng: (rng.uniform(0.1, 1.4),),
        lambda latitude: 2 - 2 * np.cos(latitude),
        {
            "That is the distance. Square it.": lambda latitude: 2 * np.sin(latitude / 2),
            "That measures to the plane, not the circle.": lambda latitude: np.sin(latitude) ** 2,
        },
    ),
}
