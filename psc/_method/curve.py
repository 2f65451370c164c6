"""Fits of several sizes to one data set, which share its span and its spectrum."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from psc._data.blocks import Blocks
from psc._kernels.polar import polar
from psc._method.fit import Fit, fit_in
from psc._method.projection import mean_error
from psc._method.settings import Settings
from psc._method.span import Span
from psc._method.spectrum import Spectrum


def fit_each(data: Blocks, plans: list[Settings]) -> Iterator[tuple[Fit, float]]:
    """A fit for each plan, in order of rising n, with its error over every sample."""
    if not plans:
        return
    span = Span(data, plans[-1].n)
    spectrum = Spectrum(span.data, plans[-1].n, span.values)

    def scored(settings: Settings) -> tuple[Fit, float]:
        result = fit_in(span, spectrum, settings)
        return result, result.mse if result.support.all() else mean_error(result.alpha, data)

    last_alpha, last_error = np.empty((data.N, 0)), np.inf
    for settings in plans:
        result, error = scored(settings)
        if error > last_error + 1e-9 and _minimises_the_error(settings):
            # A local optimum: the smaller alpha, with any columns added, does better.
            added = data.generic(settings.n - last_alpha.shape[1])
            result, error = scored(replace(settings, init=polar(np.hstack([last_alpha, added]))))
        last_alpha, last_error = result.alpha, error
        yield result, error


def _minimises_the_error(settings: Settings) -> bool:
    """Whether a fit descends on every sample, so that its error should fall as n rises."""
    return settings.solver != "none" and not settings.trim and not settings.starts_from("ransac")
