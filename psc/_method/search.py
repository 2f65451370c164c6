"""The global search: restart from random roundings of the relaxed optimum."""

from psc._data.blocks import Blocks
from psc._kernels.polar import polar
from psc._kernels.products import Array, adjoint
from psc._method.algorithm import Result, drop_outside
from psc._method.bound import best_bound, closes
from psc._method.descent import descend
from psc._method.objective import evaluate
from psc._method.settings import Settings

_MAX_STARTS = 60


def search(local: Result, data: Blocks, settings: Settings) -> Result:
    """The best of many descents. It stops as soon as one meets the bound."""
    samples, best = data.select(local.inliers), local.solution
    mse = evaluate(best.point.alpha, samples).mse
    bound, witness = best_bound(best.point.alpha, mse, samples)
    for _ in range(_MAX_STARTS):
        if closes(mse, bound):
            break
        start = _random_start(witness, data, settings)
        trial = descend(evaluate(start, samples), samples, settings)
        if trial.point.mse < mse * (1 - 1e-7):
            best, mse = trial, trial.point.mse
            bound = max(bound, best_bound(best.point.alpha, mse, samples, witness)[0])
    if best is local.solution:
        return local
    best.point, support = drop_outside(best.point, data, local.inliers)
    return Result(best, local.inliers, support)


def _random_start(witness: Array, data: Blocks, settings: Settings) -> Array:
    """A frame from Gaussian mixtures of the witness's columns, whichever basis those are in."""
    mixtures = adjoint(polar(witness)) @ data.generic(settings.n, settings.rng)
    return polar(witness @ mixtures)
