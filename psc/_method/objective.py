"""The objective f(alpha) = mean ||alpha' y||_*, and its gradient G = mean y yhat'.

The mean squared error is 2k - 2f, so a fit maximises f.
"""

from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from psc._data.blocks import Blocks, weigh
from psc._kernels.polar import polar_rows
from psc._kernels.products import Array, adjoint, adjoint_times, length, times

NEAR_EDGE = 1e-4  # a shadow with a singular value this small magnifies rounding error


class Point(NamedTuple):
    """An alpha, with all that one pass over the data says about it."""

    alpha: Array
    value: float
    gradient: Array  # Euclidean; a subgradient if some sample is outside the domain
    mse: float
    outside: int  # how many samples are outside the domain
    near_edge: int  # how many are outside it, or nearly so


class Ending(Enum):
    """Why a solver stopped."""

    CONVERGED = auto()  # the gradient is within the tolerance
    OUT_OF_STEPS = auto()
    STALLED = auto()  # it is not, and no step helps


@dataclass
class Solution:
    """Where a descent ended, and how it got there."""

    point: Point
    history: list[float]  # the mean squared error at the start, and after each step
    ending: Ending


def evaluate(alpha: Array, data: Blocks) -> Point:
    """f and its gradient at alpha, from one pass over the data."""
    sums = (data.packed or data).mean(_block_sums, alpha, data.rank_tol)
    value, gradient, outside, near_edge = sums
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


def _block_sums(
    rows: Array, weights: Array | None, alpha: Array, rank_tol: float
) -> tuple[float, Array, int, int]:
    shadows = times(rows, alpha)
    factor, nuclear, least = polar_rows(shadows)
    value = weigh(nuclear, weights).sum()
    gradient = adjoint_times(rows, weigh(factor, weights))
    outside = int(np.count_nonzero(least <= rank_tol))
    near_edge = int(np.count_nonzero(least <= max(NEAR_EDGE, rank_tol)))
    return value, gradient, outside, near_edge


def tilt(alpha: Array, matrix: Array) -> Array:
    """The part of a matrix that is perpendicular to alpha. Of G, it is the Riemannian gradient."""
    return matrix - alpha @ (adjoint(alpha) @ matrix)


def slope(point: Point) -> float:
    """The norm of the Riemannian gradient."""
    return length(tilt(point.alpha, point.gradient))
