"""The objective f(alpha) = mean ||alpha' y||_*, and its gradient G = mean y yhat'.

The mean squared error is 2k - 2f, so a fit maximises f.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from psc._data.blocks import Blocks, weigh
from psc._kernels.polar import RANK_TOL, polar_rows
from psc._kernels.products import Array, adjoint, adjoint_times, times

NEAR_EDGE = 1e-4  # a shadow with a singular value this small magnifies rounding error


class Point(NamedTuple):
    """An alpha, with all that one pass over the data says about it."""

    alpha: Array
    value: float
    gradient: Array  # Euclidean; a subgradient if some sample is outside the domain
    mse: float
    outside: int  # how many samples are outside the domain
    near_edge: int  # how many are outside it, or nearly so


@dataclass
class Solution:
    """Where a descent ended, and how it got there."""

    point: Point
    history: list[float]  # the mean squared error at the start, and after each step
    converged: bool


def evaluate(alpha: Array, data: Blocks) -> Point:
    """f and its gradient at alpha, from one pass over the data."""
    value, gradient, outside, near_edge = (data.packed or data).mean(_block_sums, alpha)
    return Point(
        alpha,
        float(value),
        np.ascontiguousarray(gradient),
        mse=to_error(value, data.k),
        outside=round(outside * data.m),  # from shares of the samples back to counts
        near_edge=round(near_edge * data.m),
    )


def to_error(value: float, k: int) -> float:
    """The mean squared error that goes with a value of f."""
    return max(0.0, float(2 * k - 2 * value))


def _block_sums(rows: Array, weights: Array | None, alpha: Array) -> tuple[float, Array, int, int]:
    shadows = times(rows, alpha)
    factor, nuclear, least = polar_rows(shadows)
    value = weigh(nuclear, weights).sum()
    gradient = adjoint_times(rows, weigh(factor, weights))
    outside = int(np.count_nonzero(least <= RANK_TOL))
    near_edge = int(np.count_nonzero(least <= NEAR_EDGE))
    return value, gradient, outside, near_edge


def tilt(alpha: Array, matrix: Array) -> Array:
    """The part of a matrix that is perpendicular to alpha. Of G, it is the Riemannian gradient."""
    return matrix - alpha @ (adjoint(alpha) @ matrix)
