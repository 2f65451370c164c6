"""PCA of the projectors."""

from __future__ import annotations

from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import eigh, get_blas_funcs, qr
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.decomposition import KernelPCA
from sklearn.utils.validation import check_is_fitted

from psc._data.arguments import check_integer
from psc._data.reading import read_all, read_like
from psc._kernels.pairs import all_distances
from psc._kernels.products import Array, adjoint, reals

_ROUNDING = 1e-14  # a smaller share of the variance is no component
_AT_ONCE = 500  # samples, each of which has a row of overlaps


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
        frames = adjoint(adjoint(read_all(Y, bases=True)).copy())  # laid out as rows
        count = check_integer(self.n_components, "n_components", 1, len(frames), " (the samples)")
        overlaps = _overlaps(adjoint(frames), frames)
        floor = _ROUNDING * overlaps.trace()
        overlaps[np.diag_indices(len(frames))] += floor  # or rounding may leave no variance above 0
        pca = KernelPCA(count, kernel="precomputed", eigen_solver="dense", copy_X=False)
        variances = pca.fit(overlaps).eigenvalues_ - floor
        pca.eigenvalues_ = np.where(variances > floor, variances, 0)
        self.frames_, self.pca_ = frames, pca
        return self

    def transform(self, Y: ArrayLike) -> Array:
        """Each subspace's principal components, ``(m, n_components)``."""
        check_is_fitted(self)
        data = read_like(Y, "Y", self.frames_.shape[1:], self.frames_.dtype, "this model")
        parts = (rows[i : i + _AT_ONCE] for rows in data for i in range(0, len(rows), _AT_ONCE))
        return np.vstack([self.pca_.transform(_overlaps(rows, self.frames_)) for rows in parts])

    def project(self, Y: ArrayLike) -> Array:
        """The subspaces rebuilt from their components, as bases ``(m, N, k)``.

        PCA rebuilds a projector as a mixture of the fitted ones. That is no projector, and the
        nearest that is has the mixture's k leading eigenvectors for a basis.
        """
        components, (m, _, k) = self.transform(Y), self.frames_.shape
        variances = np.where(self.pca_.eigenvalues_ > 0, self.pca_.eigenvalues_, np.inf)
        mixtures = 1 / m + components / np.sqrt(variances) @ self.pca_.eigenvectors_.T
        # At most m k rows are left. The loop is all SciPy's, as NumPy's threads would slow it.
        span, columns = qr(np.concatenate(self.frames_.mT).T, overwrite_a=True, mode="economic")
        columns, times = np.asfortranarray(columns), get_blas_funcs("gemm", [columns])
        rebuilt = (times(1, columns * np.repeat(each, k), columns, trans_b=2) for each in mixtures)
        inside = [eigh(matrix, driver="evd")[1][:, : -k - 1 : -1].copy() for matrix in rebuilt]
        return (span @ np.hstack(inside)).reshape(len(span), -1, k).swapaxes(0, 1)

    @property
    def size(self) -> int:
        """The real numbers that the mean and the components take, in the smaller of two forms.

        Each is a symmetric N x N matrix, and also a mixture of the fitted samples.
        """
        check_is_fitted(self)
        return self._size_for(self.frames_)

    def _size_for(self, frames: Array) -> int:
        (m, N, _), matrices = frames.shape, self.n_components + 1
        entries = N * N if np.iscomplexobj(frames) else N * (N + 1) // 2
        return min(matrices * entries, matrices * m + reals(frames) * frames.size)


def _overlaps(rows: Array, frames: Array) -> Array:
    """||y'z||^2 for each y' in `rows` and z in `frames`: the inner product of their projectors."""
    apart = all_distances(rows, adjoint(frames), "projector", report=lambda _: None)
    return frames.shape[2] - apart**2 / 2
