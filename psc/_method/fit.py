"""A whole fit: reduce to the data's span, run Algorithm 1 there, and lift the result."""

from dataclasses import dataclass, replace

import numpy as np

from psc._data.blocks import Blocks
from psc._kernels.bases import canonical
from psc._kernels.eigen import decompose
from psc._kernels.polar import polar
from psc._kernels.products import Array, adjoint
from psc._method.algorithm import algorithm_1
from psc._method.objective import Ending
from psc._method.search import search
from psc._method.settings import Settings
from psc._method.span import Span
from psc._method.spectrum import Spectrum, covariance_times
from psc._method.trimming import trimmed


@dataclass(frozen=True)
class Fit:
    alpha: Array
    alpha_pca: Array
    singular_values: Array
    support: Array
    outside: int  # how many of the fitted samples are outside the domain of alpha
    mse: float
    history: Array
    ending: Ending


def fit(data: Blocks, settings: Settings) -> Fit:
    span = Span(data, settings.n)
    return fit_in(span, Spectrum(span.data, settings.n, span.values), settings)


def fit_in(span: Span, spectrum: Spectrum, settings: Settings) -> Fit:
    """`fit`, given the part of the work that is the same for every n."""
    data, pca = span.data, spectrum.leading(settings.n)
    start = _outside_start(span.full, settings)
    if start is not None:
        settings = replace(settings, init=span.lower(start))

    result = trimmed(data, pca, settings) if settings.trim else algorithm_1(data, pca, settings)
    if settings.search == "global":
        result = search(result, data, settings)

    point, support = result.solution.point, result.support
    # Only alpha's span is decided. Take the basis whose columns capture the most, in order.
    captured = adjoint(point.alpha) @ covariance_times(data.select(support), point.alpha)
    energy, turn = decompose(captured)
    alpha, pca = span.lift(point.alpha @ turn, pca)
    spare = point.mse < 1e-12 and bool(support.all())  # an exact fit may have columns to spare
    if start is not None and settings.solver == "none":  # keep its part outside the span too
        alpha, spare = start @ turn, False
    return Fit(
        alpha=canonical(alpha, energy, spare),
        alpha_pca=canonical(pca, spectrum.values[: settings.n], spare=True),
        singular_values=np.sqrt(data.m * spectrum.values[: data.m * data.k]),
        support=support,
        outside=point.outside,
        mse=point.mse,
        history=np.array([*result.solution.history[:-1], point.mse]),
        ending=result.solution.ending,
    )


def _outside_start(data: Blocks, settings: Settings) -> Array | None:
    """The start, if it is one that owes nothing to the data."""
    if settings.starts_from("random"):
        return polar(data.generic(settings.n, settings.rng))
    return settings.given_start
