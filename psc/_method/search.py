"""The global search: restart from random roundings of the relaxed optimum."""

from psc._data.blocks import Blocks
from psc._kernels.polar import polar
from psc._kernels.products import Array, adjoint
from psc._method.algorithm import Result
from psc._method.bound import best_bound, closes
from psc._method.descent import descend
from psc._method.objective import evaluate
from psc._method.settings import Settings
from psc._method.span import Span

_MAX_STARTS = 60


def search(local: Result, data: Blocks, settings: Settings) -> Result:
    """The best of many descents. It stops as soon as one meets the bound."""
    samples, best = data.select(local.support), local.solution
    span = Span(samples, settings.n, for_a_bound=True)
    bound, witness = best_bound(span.frame(best.point.alpha), best.point.mse, span.data)
    for _ in range(_MAX_STARTS):
        if closes(best.point.mse, bound):
            break
        [start] = span.lift(_random_start(witness, span.data, settings))
        trial = descend(evaluate(start, samples), samples, settings)
        if (mse := trial.point.mse) < best.point.mse * (1 - 1e-7):
            best = trial
            bound = max(bound, best_bound(span.frame(best.point.alpha), mse, span.data, witness)[0])
    return Result(best, local.support)


def _random_start(witness: Array, data: Blocks, settings: Settings) -> Array:
    """A frame from Gaussian mixtures of the witness's columns, whichever basis those are in."""
    mixtures = adjoint(polar(witness)) @ data.generic(settings.n, settings.rng)
    return polar(witness @ mixtures)
