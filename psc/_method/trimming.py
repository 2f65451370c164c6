"""Least trimmed squares: fit the share 1 - trim of the samples that can be fitted best.

The search is Rousseeuw and Van Driessen's FAST-LTS (2006). See docs/mathematics.md.
"""

from dataclasses import replace
from math import ceil

import numpy as np

from psc._data.blocks import Blocks, weigh
from psc._kernels.polar import polar
from psc._kernels.products import Array
from psc._method.algorithm import Result, algorithm_1
from psc._method.objective import Ending, Solution, evaluate
from psc._method.projection import errors_and_domain
from psc._method.settings import Settings
from psc._method.span import Span
from psc._method.spectrum import Spectrum, covariance_times

_STARTS = 100
_CHEAP_STEPS = 2
_TRIAL_SAMPLES, _TRIAL_BYTES = 1000, 32_000_000  # the starts are tried on no more data than this


def trimmed(data: Blocks, alpha_pca: Array, settings: Settings) -> Result:
    """Keep the best share, run Algorithm 1 on it, and repeat until a share comes up again."""
    alpha = settings.given_start
    if alpha is None:
        alpha = _best_start(data, alpha_pca, settings)
    kept, error = best_share(alpha, data, settings.trim)
    if kept.sum() * data.k <= settings.n and not kept.all():
        raise ValueError(
            f"trim = {settings.trim} keeps only {kept.sum()} of {data.m} samples, and any so few "
            f"fit in n = {settings.n} dimensions. Lower trim or n."
        )
    history, tried, ending = [error], set(), Ending.CONVERGED
    while ending is not Ending.OUT_OF_STEPS and kept.tobytes() not in tried:
        tried.add((fitted := kept).tobytes())
        steps_taken = len(history) - 1
        rest = replace(settings, init=alpha, max_iter=settings.max_iter - steps_taken)
        solution = algorithm_1(data.select(kept), alpha, rest).solution
        alpha, ending = solution.point.alpha, solution.ending
        history += solution.history[1:]
        kept, error = best_share(alpha, data, settings.trim)
        history[-1] = error  # a round ends at the error of its new share
        if ending is Ending.CONVERGED and not np.array_equal(kept, fitted):
            ending = Ending.STALLED  # unless a later round settles, the shares go round in a cycle
    return Result(Solution(evaluate(alpha, data.select(kept)), history, ending), kept)


def best_share(alpha: Array, data: Blocks, trim: float) -> tuple[Array, float]:
    """The best-fitting samples that hold 1 - trim of the weight, and their mean error.

    Samples that tie with the last one are kept too, so that their order cannot matter.
    """
    errors = errors_and_domain(alpha, data)[0]
    weights = np.ones(data.m) if data.weights is None else data.weights
    order = np.argsort(errors)
    last = np.searchsorted(np.cumsum(weights[order]), (1 - trim) * data.m * (1 - 1e-12))
    kept = errors <= errors[order[min(last, data.m - 1)]] + 1e-12
    return kept, float(np.average(errors[kept], weights=weights[kept]))


def _best_start(data: Blocks, alpha_pca: Array, settings: Settings) -> Array:
    """The best of alpha_PCA and of fits to a few random samples, after two cheap steps each."""
    few = min(ceil(settings.n / data.k) + 1, data.m)  # one more than it takes to fix an alpha
    span = Span(_trial_data(data, 4 * few, settings.rng), settings.n)
    best, least = _cheap_steps(polar(span.lower(alpha_pca)), span.data, settings.trim)
    for _ in range(_STARTS):
        start = _fit_to_a_few(span.data, few, settings)
        alpha, error = _cheap_steps(start, span.data, settings.trim)
        if error < least:
            best, least = alpha, error
    return span.lift(best)[0]


def _trial_data(data: Blocks, at_least: int, rng: np.random.Generator) -> Blocks:
    """The data, in memory; or a random part of it, if it is large."""
    room = min(_TRIAL_SAMPLES, _TRIAL_BYTES // (data.dtype.itemsize * data.N * data.k))
    count = max(room, at_least)
    if count < data.m:  # drawn by weight, so that each counts as often as it came up
        draws = rng.multinomial(count, _chances(data))
        data = data.select(draws > 0).weighted(draws[draws > 0])
    return data.loaded()


def _fit_to_a_few(data: Blocks, few: int, settings: Settings) -> Array:
    """alpha_PCA of a few random samples."""
    drawn = np.zeros(data.m, bool)
    drawn[settings.rng.choice(data.m, min(few, data.m), replace=False, p=_chances(data))] = True
    return Spectrum(data.select(drawn).weighted(None), settings.n).leading(settings.n)


def _chances(data: Blocks) -> Array:
    """Each sample's share of the weight."""
    return weigh(np.full(data.m, 1 / data.m), data.weights)


def _cheap_steps(alpha: Array, data: Blocks, trim: float) -> tuple[Array, float]:
    """Keep the best share and move towards its alpha_PCA, by power iteration, twice."""
    kept, error = best_share(alpha, data, trim)
    for _ in range(_CHEAP_STEPS):
        chosen, moved = data.select(kept), alpha
        for _ in range(3):
            moved = np.linalg.qr(covariance_times(chosen, moved) + 1e-9 * moved)[0]
        new_kept, new_error = best_share(moved, data, trim)
        if new_error >= error:
            break
        alpha, kept, error = moved, new_kept, new_error
    return alpha, error
