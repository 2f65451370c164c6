"""The projection pi_alpha onto the image of alpha, and its domain (Section 3 of the paper)."""

import numpy as np

from psc._data.blocks import Blocks, weigh
from psc._data.memory import require_memory
from psc._kernels.polar import polar_rows
from psc._kernels.products import Array, adjoint, times


def errors_and_domain(alpha: Array, data: Blocks) -> tuple[Array, Array]:
    """Squared distances to im(alpha), and whether each sample is in the domain."""
    nuclear, least = data.gather(_nuclear_and_least, alpha).T
    return np.maximum(2 * data.k - 2 * nuclear, 0), least > data.rank_tol


def mean_error(alpha: Array, data: Blocks) -> float:
    """The mean squared distance to im(alpha), over every sample."""
    return float(weigh(errors_and_domain(alpha, data)[0], data.weights).mean())


def margins(alpha: Array, data: Blocks) -> Array:
    """The least singular value of each shadow: how far inside the domain each sample is."""
    return data.gather(_margins, alpha)


def small_frames(alpha: Array, data: Blocks) -> Array:
    """y-hat = polar(alpha' y) for each sample, ``(m, n, k)``, with NaN outside the domain."""
    require_memory((data.m, alpha.shape[1], data.k), "The reduced data", data.dtype)
    return data.gather(_coordinates, alpha, data.rank_tol)


def embed(alpha: Array, X: Array) -> Array:
    """alpha @ X for ``(m, n, k)``: the isometric embedding."""
    require_memory((len(X), len(alpha), X.shape[2]), "The embedded data", X.dtype)
    return times(X.mT, alpha.T).mT


def _nuclear_and_least(rows: Array, alpha: Array) -> Array:
    return np.stack(polar_rows(times(rows, alpha))[1:], axis=1)


def _coordinates(rows: Array, alpha: Array, rank_tol: float) -> Array:
    factor, _, least = polar_rows(times(rows, alpha))
    factor[least <= rank_tol] = np.nan
    return adjoint(factor)


def _margins(rows: Array, alpha: Array) -> Array:
    return np.linalg.svdvals(times(rows, alpha))[:, -1]
