"""The default solver: L-BFGS on the Grassmannian. See docs/mathematics.md."""

from collections import deque
from collections.abc import Callable

import numpy as np

from psc._kernels.polar import polar, retract
from psc._kernels.products import Array, adjoint, inner, length
from psc._method.objective import Ending, Point, Solution, tilt
from psc._method.settings import Settings

_MEMORY = 8  # pairs of steps and gradient changes that L-BFGS remembers
_FLAT = 0.01  # where f curves less than this, a small gradient is still far from the summit
_DAMPING = 1e-8  # keeps K invertible where the shadows do not fill R^n
_ROUNDING = 4e-16  # a gain below this share of f cannot be seen
_NOISE = 4e-15  # and a loss below this share may be no loss
_NO_GRADIENT = 1e-12  # a gradient this small may be only rounding
_UPPER = np.tri(_MEMORY).T

Memory = deque[tuple[Array, Array]]


def lbfgs(point: Point, evaluate: Callable[[Array], Point], settings: Settings) -> Solution:
    """Climb f: choose a direction, step along it, and learn from how the gradient changed.

    The first step is alpha <- polar(G). It stops when the Riemannian gradient's norm is at most
    `tol`. On flat ground the summit can still be far away then, so it asks for a smaller gradient.
    Where f can show no gain it follows the gradient, until that too is lost in rounding.
    """
    history = [point.mse]
    memory: Memory = deque(maxlen=_MEMORY)
    step = last_ascent = None
    flatness = 1.0
    while True:
        K = adjoint(point.alpha) @ point.gradient
        ascent = point.gradient - point.alpha @ K  # the Riemannian gradient
        steepness = length(ascent)
        if steepness <= settings.tol * flatness or len(history) > settings.max_iter:
            break

        if step is not None and last_ascent is not None:
            curvature = _remember(memory, step, last_ascent - ascent)
            if curvature > 0 and settings.settle and steepness < 100 * settings.tol:
                flatness = min(flatness, curvature / inner(step, step) / _FLAT)

        K += _DAMPING * np.eye(len(K))
        direction = _direction(point.alpha, ascent, K, memory, step)
        slope = inner(direction, ascent)
        trust_gradient = steepness > _NO_GRADIENT
        if 0 <= slope <= _ROUNDING * point.value and not trust_gradient:
            break

        slack = _NOISE * point.value if trust_gradient else 0.0
        trial = _line_search(point, direction, slope, slack, evaluate)
        if trial is None:  # take the safe step: f is convex, so that one never goes downhill
            memory.clear()
            trial = evaluate(polar(point.alpha @ K + ascent))
            if trial.value <= point.value:
                break

        point, step, last_ascent = trial, trial.alpha - point.alpha, ascent
        history.append(point.mse)
        settings.report(point.mse)

    if steepness <= settings.tol:
        return Solution(point, history, Ending.CONVERGED)
    is_cut_short = len(history) > settings.max_iter
    return Solution(point, history, Ending.OUT_OF_STEPS if is_cut_short else Ending.STALLED)


def _remember(memory: Memory, step: Array, change: Array) -> float:
    """Keep a step with the gradient's change over it, and return how f curved downwards there."""
    curvature = inner(step, change)
    if curvature > 0:
        memory.append((step, change))
    else:  # f curves upwards here, and what was learnt of a summit no longer applies
        memory.clear()
    return curvature


def _direction(alpha: Array, ascent: Array, K: Array, memory: Memory, step: Array | None) -> Array:
    """Where to go next, at most 1 away. `step` is the last one taken."""
    direction = tilt(alpha, _quasi_newton(ascent, np.linalg.inv(K), memory))
    if step is not None and not memory:  # no summit is in sight: go twice as far as last time
        direction *= max(1, 2 * length(step) / length(direction))
    direction /= max(1, length(direction))
    return direction


def _line_search(
    point: Point, direction: Array, slope: float, slack: float, evaluate: Callable[[Array], Point]
) -> Point | None:
    """The longest of three steps that gains some of what the slope promises, less `slack`."""
    if slope > 0:
        for share in (1, 0.3, 0.05):
            trial = evaluate(retract(point.alpha + share * direction))
            if trial.value >= point.value + 1e-4 * share * slope - slack:
                if trial.value < point.value:  # only by rounding, so the error on record stands
                    return trial._replace(value=point.value, mse=point.mse)
                return trial
    return None


def _quasi_newton(ascent: Array, preconditioner: Array, memory: Memory) -> Array:
    """The two-loop recursion (Nocedal and Wright, Numerical Optimization, Algorithm 7.4).

    Python's loops are slow, so each is solved at once, as a triangular system in the inner
    products of the steps and the changes. For that, every matrix is viewed as one real vector.
    """
    if not memory:
        return ascent @ preconditioner
    count, last_change = len(memory), memory[-1][1]
    pairs = np.array(memory).view(float).reshape(count, 2, -1)
    steps, changes = pairs[:, 0], pairs[:, 1]
    products = steps @ changes.T
    inverse = np.linalg.inv(products * _UPPER[:count, :count])

    # The first loop takes out of the gradient what the remembered changes account for.
    shares = inverse @ (steps @ ascent.view(float).ravel())
    rest = ascent - (shares @ changes).view(ascent.dtype).reshape(ascent.shape)
    # The rest gets the preconditioner, scaled to the curvature that the last step met.
    scale = products[-1, -1] / inner(last_change, last_change @ preconditioner)
    direction = rest @ (preconditioner * scale)
    # The second loop adds the steps that caused those changes.
    as_vector = direction.view(float).ravel()  # a view, so this changes `direction`
    as_vector += (products.diagonal() * shares - changes @ as_vector) @ inverse @ steps
    return direction
