"""Distances, angles and means of frames and of the subspaces that they span."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from psc._data.arguments import check_choice
from psc._data.arrays import as_array, rank_tolerance, working_type
from psc._data.feedback import progress
from psc._data.memory import explaining_memory, require_memory
from psc._data.reading import all_frames, read
from psc._data.samples import checked_rows, data_shape
from psc._data.weights import with_weights
from psc._kernels.pairs import all_distances
from psc._kernels.polar import polar
from psc._kernels.products import Array, adjoint
from psc._method.spectrum import leading_vectors
from psc._pairs import check_same_space, read_pair


@explaining_memory()
def orthonormalize(A: ArrayLike) -> Array:
    """The nearest frames to full-rank matrices ``(m, N, k)``, or to non-zero rows ``(m, N)``.

    The nearest frame to U S V' is its polar factor U V'. A two-dimensional array is m vectors;
    for one N x k matrix ``a``, use ``orthonormalize([a])[0]``.

    >>> orthonormalize([[3, 4]])
    array([[0.6, 0.8]])
    """
    array = as_array(A, "A")
    data_shape(array, "A", A)
    require_memory(array.shape, "A", working_type(array.dtype))
    rows = checked_rows(array, 0, "A", rank_tolerance(array))
    return adjoint(rows).reshape(array.shape).copy()


@explaining_memory()
def frame_distance(a: ArrayLike, b: ArrayLike) -> Array:
    """The Frobenius distance ||a - b|| between frames: the paper's D, from 0 to 2 sqrt(k).

    Each argument is a unit vector ``(N,)``, a frame ``(N, k)`` or a stack ``(..., N, k)``.
    Leading axes broadcast.

    >>> print(frame_distance([1, 0], [-1, 0]))
    2.0
    """
    first, second = read_pair(a, b, bases=False)
    check_same_space(first, second)
    return np.linalg.norm(first - second, axis=(-2, -1))


@explaining_memory()
def principal_angles(a: ArrayLike, b: ArrayLike) -> Array:
    """The angles between span(a) and span(b), in radians, smallest first.

    Shapes are as for `frame_distance`, and any full-rank bases will do. If the dimensions of the
    spans differ, there are as many angles as the smaller has dimensions.

    >>> np.degrees(principal_angles([1, 0], [1, 1]))
    array([45.])
    """
    first, second = read_pair(a, b, bases=True)
    return _angles(first, second) if first.shape[-1] >= second.shape[-1] else _angles(second, first)


def _angles(first: Array, second: Array) -> Array:
    overlap = adjoint(first) @ second
    cosines = np.linalg.svdvals(overlap)
    sines = np.linalg.svdvals(second - first @ overlap)[..., ::-1]  # keeps small angles exact
    return np.arctan2(sines, cosines)


@explaining_memory()
def grassmann_distance(a: ArrayLike, b: ArrayLike, metric: str = "geodesic") -> Array:
    """The distance between span(a) and span(b), whose principal angles are theta.

    ``"geodesic"`` is the arc length ||theta||. ``"projector"`` is the Frobenius distance between
    the orthogonal projectors, sqrt(2) ||sin theta||. Shapes are as for `frame_distance`.

    >>> print(grassmann_distance([1, 0], [-1, 0]))
    0.0
    """
    check_choice(metric, "metric", ("geodesic", "projector"))
    first, second = read_pair(a, b, bases=True)
    check_same_space(first, second)
    angles = _angles(first, second)
    return np.linalg.norm(angles if metric == "geodesic" else 2**0.5 * np.sin(angles), axis=-1)


@explaining_memory()
def pairwise_distances(
    A: ArrayLike, B: ArrayLike | None = None, metric: str = "frame", *, verbose: bool = False
) -> Array:
    """The distance from each sample of the data set A to each of B (by default, of A).

    `metric` is ``"frame"`` (see `frame_distance`), ``"geodesic"`` or ``"projector"`` (see
    `grassmann_distance`). The last two come from cosines, so they resolve distances down to
    about 1e-7. `verbose` shows a progress bar.

    >>> pairwise_distances([[1, 0], [0, 1]], metric="projector").round(3)
    array([[0.   , 1.414],
           [1.414, 0.   ]])
    """
    check_choice(metric, "metric", ("frame", "geodesic", "projector"))
    bases = metric != "frame"
    data = read(A, "A", bases=bases, sample=getattr(B, "shape", ())[1:], to_hold=True)
    first = second = all_frames(data)
    if B is not None:
        beside, sample = (data.source, "A"), first.shape[1:]
        data = read(B, "B", bases=bases, beside=beside, sample=sample, to_hold=True)
        second = all_frames(data)
    check_same_space(first, second)
    require_memory((len(first), len(second)), "The distance matrix")
    dtype = np.result_type(first, second)
    rows = np.ascontiguousarray(first.mT, dtype)  # conjugating both would change no distance
    others = None if B is None else np.ascontiguousarray(second.mT, dtype)
    with progress(verbose, "Measuring", "samples", len(rows)) as bar:
        return all_distances(rows, others, metric, bar.update)


@explaining_memory()
def grassmann_mean(Y: ArrayLike, sample_weight: ArrayLike | None = None) -> Array:
    """An orthonormal basis of the subspace with the least mean squared projector distance to Y.

    It is spanned by the k leading eigenvectors of mean y y' (the flag, or extrinsic, mean), so
    any full-rank bases will do. Where eigenvalues k and k + 1 tie there are many minimisers, and
    this is one of them, the same for any bases. The shape is that of one sample.

    >>> grassmann_mean([[2, 1], [-2, 1]]).round(3) + 0
    array([1., 0.])
    """
    data = with_weights(read(Y, bases=True), sample_weight).data
    mean = leading_vectors(data, data.k)
    return mean[:, 0] if data.flat else mean


@explaining_memory()
def frechet_mean(Y: ArrayLike) -> Array:
    """The frame with the least mean squared `frame_distance` to the data set Y.

    It is the polar factor of the ordinary mean. Where that has lost rank there are many
    minimisers, and this is one of them. It depends on the bases; `grassmann_mean` does not.

    >>> frechet_mean([[1, 0], [0, 1]]).round(3)
    array([0.707, 0.707])
    """
    data = read(Y)
    mean = polar(adjoint(data.mean(_sum)))
    return mean[:, 0] if data.flat else mean


@explaining_memory()
def frechet_variance(Y: ArrayLike) -> float:
    """The mean squared `frame_distance` from Y to its `frechet_mean`: 2k - 2 ||mean y||_*.

    >>> frechet_variance([[1, 0], [-1, 0]])
    2.0
    """
    mean = read(Y).mean(_sum)
    return max(0.0, float(2 * len(mean) - 2 * np.linalg.svdvals(mean).sum()))


def _sum(rows: Array, _: None) -> Array:
    return rows.sum(axis=0)
