"""The checks of case study E."""

import numpy as np
from numpy.random import Generator

import psc
from psc._kernels.products import Array
from psc.course.exercises.diagnosis import PERCENTAGE
from psc.course.exercises.kinds import Exercise, Function, Value


def _alpha_scans_and_limit(rng: Generator) -> tuple[Array, Array, float]:
    alpha = psc.datasets.uniform_frames(1, 12, 3, random_state=rng)[0]
    return alpha, psc.orthonormalize(rng.normal(size=(40, 12))), rng.uniform(0.2, 0.6)


def _is_short(alpha: Array, Y: Array, limit: float) -> Array:
    return np.linalg.norm(Y @ alpha, axis=1) < limit


EXERCISES: dict[str, Exercise] = {
    "E.1": Function(
        _alpha_scans_and_limit,
        lambda alpha, Y, limit: _is_short(alpha, Y, limit).mean(),
        {
            "That compares the squared lengths with the limit. Take the root.": (
                lambda alpha, Y, limit: _is_short(alpha, Y, limit**0.5).mean()
            ),
            PERCENTAGE: lambda alpha, Y, limit: 100 * _is_short(alpha, Y, limit).mean(),
            "That compares each entry with the limit. Take the length of each row first.": (
                lambda alpha, Y, limit: np.mean(Y @ alpha < limit)
            ),
            "That is how many. Divide by the number of scans.": (
                lambda alpha, Y, limit: _is_short(alpha, Y, limit).sum()
            ),
        },
    ),
    "E.2": Value(
        0.2 / 0.38**0.5,
        {
            "That is what alpha_PCA gives it. Descent maximises the plain lengths.": 0,
            "The shadows are in proportion to the shares, but alpha must have length 1.": 0.2,
            "The shadows go as the shares themselves, and not as their roots.": 0.2**0.5,
        },
    ),
    "E.3": Value(
        "same",
        {
            "The shadow does get shorter. But what does the projection do to its length?": "moves",
            "The old access points still cast a shadow, so the scan is in the domain.": "fails",
        },
    ),
    "E.4": Value(
        1,
        {
            "A small frame is +1 or -1. But can one of these shadows be negative?": 2,
            "The projection scales each shadow to length 1. What is left of it?": 933,
        },
    ),
}
