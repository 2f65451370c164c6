"""The checks of lesson 18."""

from typing import Any

import numpy as np
from numpy.random import Generator

import psc
from psc._kernels.products import Array
from psc.course.exercises.inputs import alpha_and_data
from psc.course.exercises.kinds import Challenge, Exercise, Function, Value, attempted


def _two_stacks(rng: Generator) -> tuple[Array, Array]:
    alpha, Y = alpha_and_data(rng)
    return Y, alpha.T @ Y


def _uneven_blocks(rng: Generator) -> tuple[Array, list[Array]]:
    alpha, Y = alpha_and_data(rng)
    return alpha, np.split(Y, [2, 5])


def _mean_of_means(alpha: Array, blocks: list[Array]) -> float:
    return float(np.mean([psc.projection_error(alpha, block).mean() for block in blocks]))


def _same_inner_products(answer: Any, rng: Generator) -> str | None:
    while True:  # for five columns of rank 3, where rounding leaves a negative eigenvalue
        Z = rng.normal(size=(40, 3)) @ rng.normal(size=(3, 5))
        if np.linalg.eigh(Z.T @ Z)[0][0] < -1e-14:
            break
    small = np.asarray(attempted(answer(Z.T @ Z)), float)
    if small.ndim != 2 or small.shape[1] != 5 or len(small) > 5:
        return f"Return at most 5 rows of 5, and not {small.shape}."
    if not np.isfinite(small).all():
        return "That holds NaN. Rounding can make an eigenvalue of 0 slightly negative."
    if not np.allclose(small.T @ small, Z.T @ Z, atol=1e-6):
        return "The inner products of the columns have changed."
    return None


EXERCISES: dict[str, Exercise] = {
    "18.1": Function(
        _two_stacks,
        lambda Y, X: (Y @ X.mT).mean(axis=0),
        {
            "That is the sum. Divide by m.": lambda Y, X: (Y @ X.mT).sum(axis=0),
            "Divide by the m samples, and not by the m k columns.": lambda Y, X: (
                (Y @ X.mT).mean(axis=0) / Y.shape[2]
            ),
            "reshape alone scrambles the frames. Put the "
            "columns' axis beside the samples' first.": lambda Y, X: (
                Y.reshape(-1, Y.shape[1]).T @ X.reshape(-1, X.shape[1]) / len(Y)
            ),
        },
    ),
    "18.2": Function(
        _uneven_blocks,
        lambda alpha, blocks: psc.projection_error(alpha, np.concatenate(blocks)).mean(),
        {"A mean of means lets a small block count as much as a large one.": _mean_of_means},
    ),
    "18.3": Value(
        250.0,
        {
            "That is one pass. The fit makes 50.": 5.0,
            "Each number takes 8 bytes.": 31.25,
        },
    ),
    "18.4": Challenge(
        _same_inner_products,
        {"have changed": lambda products: products, "at most 5 rows": np.linalg.eigvalsh},
    ),
}
