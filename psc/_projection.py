"""The projection as users meet it: checked input, and a warning outside the domain."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from psc._data.arrays import as_array, rank_tolerance
from psc._data.blocks import Blocks
from psc._data.feedback import warn
from psc._data.labels import labels
from psc._data.memory import explaining_memory, require_memory
from psc._data.reading import read
from psc._data.samples import as_alpha
from psc._kernels.products import Array
from psc._method.projection import embed, errors_and_domain, small_frames


class OutsideDomainWarning(UserWarning):
    """Some samples have rank(alpha' y) < k, so no single point of im(alpha) is nearest."""


@explaining_memory()
def project(alpha: ArrayLike, Y: ArrayLike) -> Array:
    """The nearest points of im(alpha) to the data set Y: alpha @ polar(alpha' y).

    `alpha` is ``(N, n)``. The result is shaped like Y, with NaN for samples outside the domain.

    >>> equator = [[1, 0], [0, 1], [0, 0]]
    >>> project(equator, [[0.6, 0.0, 0.8]])
    array([[1., 0., 0.]])
    """
    frame, data = _read_pair(alpha, Y)
    return projection(frame, data)


@explaining_memory()
def projection_error(alpha: ArrayLike, Y: ArrayLike) -> Array:
    """Each sample's squared distance to im(alpha): 2k - 2 ||alpha' y||_*, shape ``(m,)``.

    The distance is defined outside the domain too, where several points tie for nearest.

    >>> projection_error([[1, 0], [0, 1], [0, 0]], [[1, 0, 0], [0, 0, 1]])
    array([0., 2.])
    """
    frame, data = _read_pair(alpha, Y)
    return errors_and_domain(frame, data)[0]


def coordinates(alpha: Array, data: Blocks) -> Array:
    """y-hat for each sample, ``(m, n, k)``, with NaN and one warning outside the domain."""
    result = small_frames(alpha, data)
    warn_outside(int(np.isnan(result[:, 0, 0]).sum()), data.m, "their rows are NaN")
    return result


def projection(alpha: Array, data: Blocks) -> Array:
    require_memory((data.m, data.N, data.k), "The projected data", data.dtype)
    result = embed(alpha, coordinates(alpha, data))
    return result[:, :, 0] if data.flat else result


def warn_outside(count: int, m: int, consequence: str) -> None:
    if count:
        warn(
            f"{count} of {m} samples lie outside the domain of the projection "
            f"(rank(alpha' y) < k); {consequence}. A larger n may take them in.",
            OutsideDomainWarning,
        )


def _read_pair(alpha: ArrayLike, Y: ArrayLike) -> tuple[Array, Blocks]:
    data = read(Y)
    frame = as_alpha(alpha, "alpha", labels(data.source, 1))
    data.rank_tol = max(data.rank_tol, rank_tolerance(as_array(alpha, "alpha")))
    if len(frame) != data.N or frame.shape[1] < data.k:
        raise ValueError(
            f"alpha has shape {frame.shape}, but these samples need (N, n) with N = {data.N} "
            f"and n >= k = {data.k}."
        )
    return frame, data
