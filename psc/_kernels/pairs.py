"""Distances between many pairs of frames, or of their spans."""

from collections.abc import Callable

import numpy as np
from scipy.spatial.distance import cdist

from psc._kernels.products import Array, adjoint, stack, times

_PAIRS_AT_ONCE = 1_000_000  # entries of their overlaps, so that a strip stays in the cache


def all_distances(
    first: Array, second: Array | None, metric: str, report: Callable[[int], None]
) -> Array:
    """From each of the rows `first` to each of `second`, or among `first` if that is None."""
    others = first if second is None else second
    k, columns = first.shape[1], adjoint(stack(others))
    distances = np.zeros((len(first), len(others)))
    step = max(1, min(_PAIRS_AT_ONCE // (k * k * len(others)), 128))
    for i in range(0, len(first), step):
        strip, start = first[i : i + step], i if second is None else 0  # one triangle is enough
        if metric == "frame":
            found = cdist(*(a.reshape(len(a), -1).view(float) for a in (strip, others[start:])))
        else:
            overlap = times(strip, columns[:, k * start :]).reshape(len(strip), k, -1, k)
            found = _between_spans(overlap.swapaxes(1, 2), metric)
        distances[i : i + step, start:] = found
        if second is None:
            corner = np.triu(found[:, :step], 1)
            distances[i:, i : i + step] = found.T
            distances[i : i + step, i : i + step] = corner + corner.T
        report(len(strip))
    return distances


def _between_spans(overlap: Array, metric: str) -> Array:
    if metric == "projector":
        shared = np.einsum("abij,abij->ab", overlap, overlap.conj()).real
        return np.sqrt(2 * (overlap.shape[-1] - shared).clip(min=0))
    cosines = np.sqrt(_squared_singular_values(overlap).clip(0, 1))
    return np.linalg.norm(np.arccos(cosines), axis=2)


def _squared_singular_values(overlap: Array) -> Array:
    if overlap.shape[-1] == 1:
        return np.abs(overlap[..., 0]) ** 2
    overlap = np.ascontiguousarray(overlap)
    square = overlap @ adjoint(overlap).copy()
    if overlap.shape[-1] > 2:
        return np.linalg.eigvalsh(square)
    p, r = square[..., 0, 0].real, square[..., 1, 1].real
    reach = np.hypot(p - r, 2 * np.abs(square[..., 0, 1]))
    return np.stack([p + r - reach, p + r + reach], axis=-1) / 2
