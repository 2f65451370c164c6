"""The default solver: L-BFGS on the Grassmannian. See docs/mathematics.md."""

from collections import deque
from collections.abc import Callable

import numpy as np

from psc._kernels.polar import polar, retract
from psc._kernels.products import Array, adjoint, inner, length
from psc._method.objective import Point, Solution, tilt
from psc._method.settings import Settings

_MEMORY = 8  # pairs of steps and gradient changes that L-BFGS remembers
_FLAT = 0.01  # where f curves less than this, a small gradient is still far from the summit
_DAMPING = 1e-8  # keeps K invertible where the shadows do not fill R^n
_UPPER = np.tri(_MEMORY).T

Memory = deque[tuple[Array, Array]]


def lbfgs(point: Point, evaluate: Callable[[Array], Point], settings: Settings) -> Solution:
    """Climb f. The first step is alpha <- polar(G).

    It stops when the Riemannian gradient's norm is at most `tol` (less, on flat ground), or when
    any further gain would be lost in rounding.
    """
    history = [point.mse]
    memory: Memory = deque(maxlen=_MEMORY)
    step = last_ascent = None
    flatness = 1.0
    while True:
        alpha, value, gradient = point[:3]
        K = adjoint(alpha) @ gradient
        ascent = gradient - alpha @ K
        steepness = length(ascent)
        if steepness <= settings.tol * flatness or len(history) > settings.max_iter:
            return Solution(point, history, steepness <= settings.tol)
        if step is not None and last_ascent is not None:
            change = last_ascent - ascent
            curvature = inner(step, change)
            if curvature > 0:
                memory.append((step, change))
                if settings.settle and steepness < 100 * settings.tol:
                    flatness = min(flatness, curvature / inner(step, step) / _FLAT)
            else:  # f curves upwards here, and what was learnt of a summit no longer applies
                memory.clear()
        K += _DAMPING * np.eye(len(K))
        direction = tilt(alpha, _quasi_newton(ascent, np.linalg.inv(K), memory))
        if step is not None and not memory:  # so stride out, twice as far as last time
            direction *= max(1, 2 * length(step) / length(direction))
        direction /= max(1, length(direction))
        slope = inner(direction, ascent)
        if 0 <= slope <= 4e-16 * value:
            return Solution(point, history, True)
        for share in (1, 0.3, 0.05) if slope > 0 else ():
            trial = evaluate(retract(alpha + share * direction))
            if trial.value >= value + 1e-4 * share * slope:
                break
        else:  # f is convex, so this step never goes downhill
            memory.clear()
            trial = evaluate(polar(alpha @ K + ascent))
            if trial.value <= value:
                return Solution(point, history, True)
        point, step, last_ascent = trial, trial.alpha - alpha, ascent
        history.append(point.mse)
        settings.report(history[-1])


def _quasi_newton(ascent: Array, preconditioner: Array, memory: Memory) -> Array:
    """The two-loop recursion (Nocedal and Wright, Numerical Optimization, Algorithm 7.4).

    Each loop is a triangular system in the inner products of the steps and the changes.
    """
    if not memory:
        return ascent @ preconditioner
    pairs = np.array(memory).view(float).reshape(len(memory), 2, -1)
    steps, changes, last = pairs[:, 0], pairs[:, 1], memory[-1][1]
    products = steps @ changes.T
    inverse = np.linalg.inv(products * _UPPER[: len(memory), : len(memory)])
    shares = inverse @ (steps @ ascent.view(float).ravel())
    direction = ascent - (shares @ changes).view(ascent.dtype).reshape(ascent.shape)
    direction = direction @ (
        preconditioner * (products[-1, -1] / inner(last, last @ preconditioner))
    )
    flat = direction.view(float).ravel()
    flat += (products.diagonal() * shares - changes @ flat) @ inverse @ steps
    return direction
