"""Step 6: from a start to the nearest optimum, by a path that rounding has no say in."""

from functools import partial

import numpy as np

from psc._data.blocks import Blocks
from psc._kernels.bases import snap
from psc._kernels.polar import polar, retract
from psc._kernels.products import Array, adjoint, inner, length
from psc._method.lbfgs import lbfgs
from psc._method.objective import Point, Solution, evaluate, tilt
from psc._method.settings import Settings
from psc._method.spectrum import covariance_times
from psc._method.steepest import steepest_descent

_NUDGE = 0.003  # radians
_LEVEL = 1e-4  # a gradient this small cannot be relied on to lead off a hilltop


def descend(start: Point, data: Blocks, settings: Settings) -> Solution:
    """Run the solver, from beside the start if that may be on a ridge, a saddle or a hilltop.

    alpha_PCA shares the data's symmetries, so it often is. A start that the user gave is taken at
    its word, unless it has no slope to follow. If the nudge gains nothing, it is undone.
    """
    if settings.solver == "none":
        return Solution(start, [start.mse], True)
    point, n = start, start.alpha.shape[1]
    if inner(start.alpha, start.alpha) < n - 1e-9:  # a given start, cut down to the data's span
        point = evaluate(np.linalg.qr(start.alpha)[0], data)
    level = length(tilt(point.alpha, point.gradient)) <= max(settings.tol, _LEVEL)
    if isinstance(settings.init, str) or level or point.outside == data.m:
        solution = _solve_nudged(point, data, settings)
        if solution.point.mse > point.mse - 1e-12:
            settled, solution = solution.converged, _solve(point, data, settings)
            solution.converged &= settled
    else:
        solution = _solve(point, data, settings)
    steps = solution.history[1:] or ([] if solution.point is start else [solution.point.mse])
    solution.history = [start.mse, *(min(mse, start.mse) for mse in steps)]
    return solution


def _solve(point: Point, data: Blocks, settings: Settings) -> Solution:
    if settings.solver == "pymanopt":
        return steepest_descent(point, data, settings)
    return lbfgs(point, partial(evaluate, data=data), settings)


def _solve_nudged(point: Point, data: Blocks, settings: Settings) -> Solution:
    """Tilt alpha in a way that respects no symmetry, and depends only on C and on its span."""
    alpha, probe = point.alpha, data.generic(data.k)
    direction = tilt(alpha, covariance_times(data, probe)) @ (adjoint(probe) @ alpha)
    if length(direction) > 1e-12:
        alpha = alpha + _NUDGE / length(direction) * direction
    if not (point.near_edge and data.has_fixed_axes and settings.solver == "auto"):
        return _solve(evaluate(retract(alpha), data), data, settings)
    # Near the bad set each step multiplies any rounding error. So agree on one basis of the span,
    # to the last bit, and on every gradient after it.
    alpha = retract(snap(alpha @ polar(adjoint(alpha) @ data.generic(alpha.shape[1])), 16))
    return lbfgs(_rounded(alpha, data), partial(_rounded, data=data), settings)


def _rounded(alpha: Array, data: Blocks) -> Point:
    """`evaluate`, less the gradient's last bits: only those depend on the order and the bases."""
    point = evaluate(alpha, data)
    along, across = adjoint(alpha) @ point.gradient, tilt(alpha, point.gradient)
    return point._replace(gradient=alpha @ snap(along, 30) + snap(across, 14))
