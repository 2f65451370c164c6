"""The methods that the lessons compare PSC with: PCA of the projectors, and the paper's rivals."""

from __future__ import annotations

from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array
from scipy.sparse.linalg import lsqr
from scipy.spatial.distance import pdist, squareform
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.decomposition import KernelPCA
from sklearn.manifold import Isomap, smacof
from sklearn.metrics import pairwise_distances_argmin
from sklearn.utils.validation import check_is_fitted

import psc
from psc._data.arguments import check_integer
from psc._data.reading import read_all
from psc._kernels.eigen import leading_pairs
from psc._kernels.products import Array, adjoint

_PRIME = 47


class ProjectorPCA(TransformerMixin, BaseEstimator):
    """Ordinary PCA of the projectors y y', computed as kernel PCA with the kernel ||y'z||^2.

    It takes any full-rank bases, and gives `n_components` real numbers for each. A fair match for
    ``PSC(n)`` has k (n - k), or twice that for complex data. No projector is formed, so N may be
    large. The fit compares all pairs of samples: of many thousands, fit it to a random subset.

    >>> lines = [[1, 0], [-2, 0], [0, 1]]
    >>> ProjectorPCA(1).fit_transform(lines).round(3)[:, 0]
    array([-0.471, -0.471,  0.943])
    """

    def __init__(self, n_components: int) -> None:
        self.n_components = n_components

    def fit(self, Y: ArrayLike, y: object = None) -> Self:
        """Find the components. Labels `y` are ignored."""
        frames = read_all(Y, bases=True).copy()
        count = check_integer(self.n_components, "n_components", 1, len(frames), " (the samples)")
        pca = KernelPCA(count, kernel="precomputed", eigen_solver="dense")
        self.frames_, self.pca_ = frames, pca.fit(_overlaps(frames, frames))
        return self

    def transform(self, Y: ArrayLike) -> Array:
        """Each subspace's principal components, ``(m, n_components)``."""
        check_is_fitted(self)
        return self.pca_.transform(_overlaps(Y, self.frames_))

    def project(self, Y: ArrayLike) -> Array:
        """The subspaces rebuilt from their components, as bases ``(m, N, k)``.

        PCA rebuilds a projector as a mixture of the fitted ones. That is no projector, and the
        nearest that is has the mixture's k leading eigenvectors for a basis.
        """
        components, (m, _, k) = self.transform(Y), self.frames_.shape
        variances = np.where(self.pca_.eigenvalues_ > 0, self.pca_.eigenvalues_, np.inf)
        mixtures = 1 / m + components / np.sqrt(variances) @ self.pca_.eigenvectors_.T
        span, columns = np.linalg.qr(np.hstack(list(self.frames_)))  # at most m k rows are left
        rebuilt = (columns * np.repeat(shares, k) @ adjoint(columns) for shares in mixtures)
        return np.array([span @ leading_pairs(matrix[None], k)[1][0] for matrix in rebuilt])

    @property
    def size(self) -> int:
        """The real numbers that the mean and the components take, in the smaller of two forms.

        Each is a symmetric N x N matrix, and also a mixture of the fitted samples.
        """
        check_is_fitted(self)
        (m, N, _), matrices = self.frames_.shape, self.n_components + 1
        if np.iscomplexobj(self.frames_):
            return min(matrices * N * N, matrices * m + 2 * self.frames_.size)
        return min(matrices * N * (N + 1) // 2, matrices * m + self.frames_.size)


def _overlaps(Y: ArrayLike, frames: Array) -> Array:
    """||y'z||^2 for each pair: the inner product of their projectors."""
    return frames.shape[2] - psc.pairwise_distances(Y, frames, metric="projector") ** 2 / 2


def landmarks(points: Array, count: int, rng: np.random.Generator) -> tuple[Array, Array]:
    """A random subset of the points, and the index of each point's nearest member of it."""
    chosen = points[rng.choice(len(points), count, replace=False)]
    return chosen, pairwise_distances_argmin(points, chosen)


def mds(points: Array) -> Array:
    """Metric multidimensional scaling into the plane, started from the classical solution."""
    centred = points - points.mean(axis=0)
    start = centred @ np.linalg.svd(centred, full_matrices=False)[2][:2].T
    return smacof(squareform(pdist(points)), init=start, n_init=1, max_iter=150, eps=1e-6)[0]


def isomap(points: Array, neighbors: int = 12) -> Array:
    """One coordinate, from distances measured along the graph of nearest neighbors."""
    return Isomap(n_neighbors=neighbors, n_components=1, eigen_solver="dense").fit_transform(
        points
    )[:, 0]


def circular_coordinates(points: Array) -> Array:
    """An angle for each point, from the longest-lived loop.

    This is the method of de Silva, Morozov and Vejdemo-Johansson (2011): take the loop's cocycle
    from persistent cohomology, lift it to the integers, and smooth it by least squares.
    """
    try:
        from ripser import ripser
    except ImportError as error:
        raise ImportError(
            "Persistent cohomology needs ripser: pip install ripser. On Windows for ARM, the "
            "course is installed without it, since it has a wheel only for x64 Python."
        ) from error
    found = ripser(squareform(pdist(points)), distance_matrix=True, coeff=_PRIME, do_cocycles=True)
    bars = found["dgms"][1]
    if len(bars) == 0:
        raise ValueError("Persistent cohomology found no loop in these points.")
    longest = np.argmax(bars[:, 1] - bars[:, 0])
    head, tail, value = found["cocycles"][1][longest].T
    cocycle = np.zeros((len(points), len(points)))
    cocycle[tail, head] = (value + _PRIME // 2) % _PRIME - _PRIME // 2
    cocycle -= cocycle.T
    tail, head = np.nonzero(np.triu(found["dperm2all"] <= bars[longest].mean(), 1))
    edge = np.tile(np.arange(len(tail)), 2)
    signs = np.repeat([-1.0, 1.0], len(tail))
    delta = csr_array((signs, (edge, np.concatenate([tail, head]))), (len(tail), len(points)))
    turns = lsqr(delta, cocycle[tail, head], atol=1e-12, btol=1e-12)[0]
    return 2 * np.pi * (turns % 1)
