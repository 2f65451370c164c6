"""The projection pi_alpha onto the image of alpha, and its domain (Section 3 of the paper)."""

import warnings

import numpy as np
from numpy.typing import ArrayLike

from psc._blocks import Blocks, read
from psc._linalg import Array, polar_rows, times
from psc._validation import as_alpha, require_memory


class OutsideDomainWarning(UserWarning):
    """Some samples have rank(alpha' y) < k, so no single point of im(alpha) is nearest."""


def project(alpha: ArrayLike, Y: ArrayLike) -> Array:
    """The nearest points of im(alpha) to the data set Y: alpha @ polar(alpha' y).

    `alpha` is ``(N, n)``. The result is shaped like Y, with NaN for samples outside the domain.

    >>> equator = [[1, 0], [0, 1], [0, 0]]
    >>> project(equator, [[0.6, 0.0, 0.8]])
    array([[1., 0., 0.]])
    """
    frame, data = _read_pair(alpha, Y)
    return projection(frame, data)


def projection_error(alpha: ArrayLike, Y: ArrayLike) -> Array:
    """Each sample's squared distance to im(alpha): 2k - 2 ||alpha' y||_*, shape ``(m,)``.

    The distance is defined outside the domain too, where several points tie for nearest.

    >>> projection_error([[1, 0], [0, 1], [0, 0]], [[1, 0, 0], [0, 0, 1]])
    array([0., 2.])
    """
    frame, data = _read_pair(alpha, Y)
    return errors_and_domain(frame, data)[0]


def errors_and_domain(alpha: Array, data: Blocks) -> tuple[Array, Array]:
    """Squared distances to im(alpha), and whether each sample is in the domain."""
    nuclear, inside = data.gather(_nuclear_and_inside, alpha).T
    return np.maximum(2 * data.k - 2 * nuclear, 0), inside > 0


def coordinates(alpha: Array, data: Blocks) -> Array:
    """y-hat for each sample, ``(m, n, k)``, with NaN and one warning outside the domain."""
    require_memory((data.m, alpha.shape[1], data.k), "The reduced data")
    result = data.gather(_coordinates, alpha)
    warn_outside(int(np.isnan(result[:, 0, 0]).sum()), data.m, "their rows are NaN")
    return result


def embed(alpha: Array, X: Array) -> Array:
    """alpha @ X for ``(m, n, k)``: the isometric embedding."""
    require_memory((len(X), len(alpha), X.shape[2]), "The embedded data")
    return times(X.mT, alpha.T).mT


def projection(alpha: Array, data: Blocks) -> Array:
    require_memory((data.m, data.N, data.k), "The projected data")
    result = embed(alpha, coordinates(alpha, data))
    return result[:, :, 0] if data.flat else result


def warn_outside(count: int, m: int, consequence: str) -> None:
    if count:
        warnings.warn(
            f"{count} of {m} samples lie outside the domain of the projection "
            f"(rank(alpha' y) < k); {consequence}. A larger n may take them in.",
            OutsideDomainWarning,
            stacklevel=4,
        )


def _nuclear_and_inside(rows: Array, alpha: Array) -> Array:
    return np.stack(polar_rows(times(rows, alpha))[1:], axis=1)


def _coordinates(rows: Array, alpha: Array) -> Array:
    factor, _, inside = polar_rows(times(rows, alpha))
    factor[~inside] = np.nan
    return factor.mT


def _read_pair(alpha: ArrayLike, Y: ArrayLike) -> tuple[Array, Blocks]:
    frame, data = as_alpha(alpha), read(Y)
    if len(frame) != data.N or frame.shape[1] < data.k:
        raise ValueError(
            f"alpha has shape {frame.shape}, but these samples need (N, n) with N = {data.N} "
            f"and n >= k = {data.k}."
        )
    return frame, data
