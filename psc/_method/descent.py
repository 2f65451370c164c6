"""Step 6: from a start to the nearest optimum.

Read `steepest.py` first: it is the paper's solver, as in lesson 06. `lbfgs.py` is the faster one
that is the default. Either stops wherever the gradient is zero, and so it would on a saddle or a
hilltop. alpha_PCA shares the data's symmetries, and often sits on one. So `descend` starts from
beside it (`nudge.py`), and the rest of this file sees to it that doing so never loses anything.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from psc._data.blocks import Blocks
from psc._kernels.polar import retract
from psc._kernels.products import inner
from psc._method.bound import closes
from psc._method.lbfgs import lbfgs
from psc._method.nudge import nudge, solve_rounded
from psc._method.objective import Ending, Point, Solution, evaluate, slope
from psc._method.settings import Settings
from psc._method.steepest import steepest_descent

_LEVEL = 1e-4  # a gradient this small cannot be relied on to lead off a hilltop
_NO_GAIN = 1e-12  # two errors this near differ only by rounding
_PATIENCE = 1000  # steps, to learn whether a nudge leads anywhere


def descend(start: Point, data: Blocks, settings: Settings) -> Solution:
    """Run the solver: from the start, or from beside it if it needs a nudge."""
    if settings.solver == "none":
        if start.outside == data.m:
            raise ValueError(
                "Every sample lies outside the domain of the projection: rank(alpha' y) < k. "
                "Try a larger n_components, another init, or solver='auto'."
            )
        return _stay(start)
    point = _as_frame(start, data)
    if _needs_a_nudge(point, settings):
        nudged = _solve_nudged(point, data, settings)
        solution = _keep_the_better(point, nudged, data, settings)
    else:
        solution = _solve(point, data, settings)
    return replace(solution, history=_history_from(start, solution))


def _as_frame(start: Point, data: Blocks) -> Point:
    """A start that was cut down to the data's span has short columns: make it a frame again."""
    n = start.alpha.shape[1]
    if inner(start.alpha, start.alpha) >= n - 1e-9:
        return start
    return evaluate(np.linalg.qr(start.alpha)[0], data)


def _needs_a_nudge(start: Point, settings: Settings) -> bool:
    """Our own starts do. A user's is taken at its word, unless it has no one slope to follow."""
    if settings.given_start is None:
        return True
    return slope(start) <= max(settings.tol, _LEVEL) or start.outside > 0


def _keep_the_better(start: Point, nudged: Solution, data: Blocks, settings: Settings) -> Solution:
    """The `nudged` descent if it gained anything, and otherwise one from the start itself."""
    is_cut_short = nudged.ending is Ending.OUT_OF_STEPS
    if start.outside:  # it is no optimum, and its slope depends on the samples' bases
        if is_cut_short or closes(nudged.point.mse, start.mse):
            return nudged
    elif is_cut_short and _is_an_optimum(start, data, settings):
        return _stay(start)  # max_iter only cut short the way back to it
    if nudged.point.mse <= start.mse - _NO_GAIN:
        return nudged
    plain = _solve(start, data, settings)
    if is_cut_short:  # with more steps, it might have done better
        plain.ending = Ending.OUT_OF_STEPS
    return plain


def _is_an_optimum(point: Point, data: Blocks, settings: Settings) -> bool:
    """Whether it is level, and a nudge leads to nothing better even when given time."""
    if slope(point) > settings.tol:
        return False
    patient = replace(settings, solver="auto", max_iter=_PATIENCE, report=lambda mse: None)
    return closes(point.mse, _solve_nudged(point, data, patient).point.mse)


def _history_from(start: Point, solution: Solution) -> list[float]:
    """The error at the start, and after each step. A nudge counts as part of the first step."""
    steps = solution.history[1:]
    if not steps and solution.point is not start:  # it was moved, though the solver took no step
        steps = [solution.point.mse]
    # While the nudged descent is still above the start, the start is the best alpha so far.
    return [start.mse] + [min(mse, start.mse) for mse in steps]


def _stay(point: Point) -> Solution:
    return Solution(point, [point.mse], Ending.CONVERGED)


def _solve(point: Point, data: Blocks, settings: Settings) -> Solution:
    if settings.solver == "pymanopt":
        return steepest_descent(point, data, settings)
    return lbfgs(point, partial(evaluate, data=data), settings)


def _solve_nudged(point: Point, data: Blocks, settings: Settings) -> Solution:
    alpha = nudge(point, data)
    if point.near_edge and settings.solver == "auto":
        return solve_rounded(alpha, data, settings)
    return _solve(evaluate(retract(alpha), data), data, settings)
