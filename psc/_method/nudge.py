"""Leaving a symmetric start, in the same way whatever the samples' order and bases."""

from functools import partial

from psc._data.blocks import Blocks
from psc._kernels.bases import snap
from psc._kernels.polar import polar, retract
from psc._kernels.products import Array, adjoint, length
from psc._method.lbfgs import lbfgs
from psc._method.objective import Point, Solution, evaluate, tilt
from psc._method.settings import Settings
from psc._method.span import Coordinates
from psc._method.spectrum import covariance_times

_ANGLE = 0.003  # radians

# How many of a number's 53 bits are kept. The fewer, the likelier that two runs round alike. So
# each is about as few as its use allows; the exact counts are not critical.
_START_BITS = 16  # a grid of 1.5e-5, some 200 times finer than the nudge, which must survive
_ACROSS_BITS = 14  # the slope, to four figures however small it gets: enough to point the way
_ALONG_BITS = 30  # the rest stays large, and L-BFGS inverts it with a damping of only 1e-8


def nudge(start: Point, data: Blocks) -> Array:
    """Tilt alpha in a way that respects no symmetry, and depends only on C and on its span.

    The tilt gives lost samples their first shadows. Those must spread over all n dimensions, since
    a descent would not part them; otherwise a tilt of rank k is enough.
    """
    alpha = start.alpha
    probe = data.generic(alpha.shape[1] if start.near_edge else data.k)
    direction = tilt(alpha, covariance_times(data, probe)) @ (adjoint(probe) @ alpha)
    if length(direction) <= 1e-12:
        return alpha
    return alpha + _ANGLE / length(direction) * direction


def solve_rounded(alpha: Array, data: Blocks, settings: Settings) -> Solution:
    """Descend by a path that the samples' order and bases have no say in.

    Near the bad set each step multiplies any rounding error. So agree on one basis of the span,
    to the last bit, and on every gradient after it. That takes axes which owe nothing to rounding.
    """
    if isinstance(data, Coordinates):
        turned, turn = data.on_fixed_axes()
        solution = solve_rounded(adjoint(turn) @ alpha, turned, settings)
        end = solution.point
        solution.point = end._replace(alpha=turn @ end.alpha, gradient=turn @ end.gradient)
        return solution
    fixed_basis = alpha @ polar(adjoint(alpha) @ data.generic(alpha.shape[1]))
    start = _evaluate_rounded(retract(snap(fixed_basis, _START_BITS)), data)
    return lbfgs(start, partial(_evaluate_rounded, data=data), settings)


def _evaluate_rounded(alpha: Array, data: Blocks) -> Point:
    """`evaluate`, less the gradient's last bits: only those depend on the order and the bases."""
    point = evaluate(alpha, data)
    along, across = adjoint(alpha) @ point.gradient, tilt(alpha, point.gradient)
    return point._replace(gradient=alpha @ snap(along, _ALONG_BITS) + snap(across, _ACROSS_BITS))
