"""The checks of lesson 08."""

from typing import Any

import numpy as np
from numpy.random import Generator

import psc
from psc._kernels.products import Array
from psc.course.exercises.diagnosis import PERCENTAGE
from psc.course.exercises.inputs import (
    unit_rows_fault,
)
from psc.course.exercises.kinds import Challenge, Exercise, Function, Value


def _spectrum_with_a_gap(rng: Generator) -> tuple[Array]:
    ratios = rng.uniform(0.8, 0.9, 12)
    ratios[1], ratios[rng.integers(4, 11)] = 0.5, 0.4  # the biggest drop is not the biggest ratio
    return (np.cumprod(ratios),)


def _distances_with_outliers(rng: Generator) -> tuple[Array, float]:
    while True:  # for distances on which either kind of standard deviation gives one verdict
        d = rng.permutation([*rng.normal(1, 0.02, 60), *rng.uniform(1.2, 1.9, 10), 0.05])
        tau = rng.uniform(1.5, 3)
        if np.sum(d >= d.mean() + tau * d.std()) == np.sum(d > d.mean() + tau * d.std(ddof=1)):
            return d, tau


def _fools_ransac(answer: Any, rng: Generator) -> str | None:
    if fault := unit_rows_fault(answer):
        return fault
    if len(answer) > 10:
        return "You may add only ten points."
    arc = np.radians(np.linspace(-15, 15, 190))
    Y = np.vstack([np.column_stack([np.cos(arc), np.sin(arc), 0 * arc]), answer])
    model = psc.PSC(2, init="ransac", random_state=0).fit(Y)
    miss = np.degrees(psc.grassmann_distance(model.alpha_, np.eye(3, 2)))
    return f"RANSAC came within {miss:.1f} degrees of the equator." if miss <= 45 else None


EXERCISES: dict[str, Exercise] = {
    "8.1": Function(
        _spectrum_with_a_gap,
        lambda values: np.argmax(values[:-1] / values[1:]) + 1,
        {
            "That is an index. Add 1 to get a count.": lambda v: np.argmax(v[:-1] / v[1:]),
            "That is the biggest difference, and not the biggest ratio.": lambda v: (
                np.argmax(v[:-1] - v[1:]) + 1
            ),
        },
    ),
    "8.2": Function(
        _distances_with_outliers,
        lambda d, tau: d >= d.mean() + tau * d.std(),
        {
            "You also flag a sample for fitting too well.": (
                lambda d, tau: np.abs(d - d.mean()) >= tau * d.std()
            ),
            "Measure from the mean, and not from the median.": lambda d, tau: (
                d >= np.median(d) + tau * d.std()
            ),
            "Count the deviations from the mean, and not from zero.": lambda d, tau: (
                d >= tau * d.std()
            ),
        },
    ),
    "8.3": Function(
        lambda rng: (rng.uniform(1.5, 4),),
        lambda tau: 1 / (1 + tau**2),
        {"Close: the variance has a factor 1 - q too.": lambda tau: 1 / tau**2},
    ),
    "8.4": Challenge(_fools_ransac, {"RANSAC came within": np.tile([0.8, 0.6, 0], (10, 1))}),
    "8.5": Value(
        0.25,
        {
            "That is how much trimming can throw away. Here the clump is "
            "kept, and does not need to be a majority.": 0.45,
            "That is the share that trimming keeps. Some "
            "good samples lie on the false circle too.": 0.55,
            "That is the share of good samples on the false circle. How many more are needed?": 0.3,
            PERCENTAGE: 25.0,
        },
    ),
}
