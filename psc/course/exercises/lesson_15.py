"""The checks of lesson 15."""

from typing import Any

import numpy as np
from numpy.random import Generator

import psc
from psc._kernels.products import Array
from psc.course.exercises.inputs import alpha_and_data
from psc.course.exercises.kinds import Challenge, Exercise, Function, Value, attempted


def _data_and_limit(rng: Generator) -> tuple[Array, Array, float]:
    alpha, Y = alpha_and_data(rng)
    return alpha, Y, psc.projection_error(alpha, Y).mean()


def _quietest(Y: Array) -> Array:
    return np.argsort(np.sum(Y**2, axis=(0, 2)))[:2]


def _finds_the_swap(answer: Any, rng: Generator) -> str | None:
    for _ in range(8):
        Y, alpha = psc.datasets.noisy_frames(60, 30, 4, 2, 0.02, random_state=rng)
        pair = rng.choice(np.argsort(np.linalg.norm(alpha, axis=1))[5:], 2, replace=False)
        while np.linalg.norm(np.subtract(*alpha[pair])) < 0.3:  # such a swap would do no harm
            pair = rng.choice(np.argsort(np.linalg.norm(alpha, axis=1))[5:], 2, replace=False)
        Y[:, pair] = Y[:, pair[::-1]]
        found = attempted(answer(alpha, Y))
        found = np.ravel(list(found) if isinstance(found, set) else found)
        if len(found) != 2:
            return "Return two row numbers."
        if set(found) != set(pair):
            return f"Rows {found.tolist()} are not the two that were swapped, {pair.tolist()}."
    return None


EXERCISES: dict[str, Exercise] = {
    "15.1": Function(
        lambda rng: (alpha_and_data(rng)[1].transpose(2, 0, 1),),
        lambda array: array.transpose(1, 2, 0),
        {
            "reshape keeps the numbers in their old order, and scrambles the frames.": (
                lambda array: array.reshape(*array.shape[1:], len(array))
            )
        },
    ),
    "15.2": Function(
        _data_and_limit,
        lambda alpha, Y, limit: psc.projection_error(alpha, Y) > limit,
        {
            "That compares the distance, not its square.": lambda a, Y, t: (
                psc.projection_error(a, Y) > t**2
            )
        },
    ),
    "15.3": Value(
        "wrong",
        {
            "The columns are still orthonormal, so nothing can object.": "error",
            "alpha's rows are matched with the columns by position, not by name.": "right",
        },
    ),
    "15.4": Challenge(
        _finds_the_swap,
        {"are not the two": lambda alpha, Y: _quietest(Y), "two row numbers": lambda alpha, Y: 3},
    ),
}
