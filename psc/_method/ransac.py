"""The RANSAC start (Appendix A of the paper): alpha_PCA, with outliers peeled away."""

import numpy as np

from psc._data.blocks import Blocks
from psc._kernels.products import Array
from psc._method.projection import errors_and_domain
from psc._method.spectrum import Spectrum

_ROUNDING = 1e-6  # a distance is the root of a difference, so its rounding error is about 1e-7


def ransac(
    data: Blocks, n: int, p: float, tau: float, rng: np.random.Generator
) -> tuple[Array, Array]:
    """alpha_PCA of the samples that agree with one another, and a mask of those samples.

    Each round fits a random share p of the samples left, then drops every sample that lies tau
    or more standard deviations above their mean distance. Samples that missed the draw are
    judged too, so that an outlier cannot survive by sitting out the last round.
    """
    kept, alpha = np.ones(data.m, bool), None
    while True:
        left = np.flatnonzero(kept)
        drawn = np.zeros(data.m, bool)
        drawn[rng.choice(left, int(np.ceil(p * len(left))), replace=False)] = True
        alpha = Spectrum(data.select(drawn), n, only_leading=True, near=alpha).leading(n)
        distance = np.sqrt(errors_and_domain(alpha, data)[0])
        weights = None if data.weights is None else data.weights[drawn]
        mean = np.average(distance[drawn], weights=weights)
        spread = np.sqrt(np.average((distance[drawn] - mean) ** 2, weights=weights))
        outliers = kept & (distance >= mean + tau * spread)
        if spread < _ROUNDING or not outliers.any():
            return alpha, kept
        kept &= ~outliers
        if kept.sum() * data.k <= n:
            raise ValueError(
                f"RANSAC found no consensus: only {kept.sum()} of {data.m} samples remain, and "
                f"any so few fit in n = {n} dimensions. Raise ransac_tau (now {tau}) or n."
            )
