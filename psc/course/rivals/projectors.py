"""PCA of the projectors."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import eigh, get_blas_funcs, qr
from sklearn.utils.validation import check_is_fitted

from psc._data.arguments import check_integer
from psc._data.memory import explaining_memory, require_memory
from psc._data.reading import all_frames, read
from psc._kernels.bases import generic
from psc._kernels.eigen import iterate, leading_pairs
from psc._kernels.products import Array, adjoint, adjoint_times, reals, stack, times
from psc.course.rivals.base import Reducer

_ROUNDING = 1e-14  # a smaller share of the variance is no component
_AT_ONCE = 250_000  # numbers, so that the work on them stays in the cache
_SMALL = 1000  # so few samples have a kernel that can be decomposed outright
_ROOM = 16  # the kernel of more samples is formed if it is at most this many times their size


class ProjectorPCA(Reducer):
    """Ordinary PCA of the projectors y y', computed as kernel PCA with the kernel ||y'z||^2.

    It takes any full-rank bases, and gives `n_components` real numbers for each. A fair match for
    ``PSC(n)`` has k (n - k), or twice that for complex data. It works with all pairs of samples or
    with N x N matrices, whichever is the smaller, so either m or N may be large.

    >>> lines = [[1, 0], [-2, 0], [0, 1]]
    >>> ProjectorPCA(1).fit_transform(lines).round(3)[:, 0]
    array([-0.471, -0.471,  0.943])
    """

    @explaining_memory()
    def fit(self, Y: ArrayLike, y: object = None) -> Self:
        """Find the components. Labels `y` are ignored."""
        data = read(Y, bases=True, to_hold=True)
        count = check_integer(self.n_components, "n_components", 1, data.m, " (the samples)")
        rows = adjoint(all_frames(data)).copy()
        variances, vectors, mean_overlaps = _eigenpairs(rows, count)
        vectors = vectors * np.sign(vectors[np.abs(vectors).argmax(axis=0), np.arange(count)])
        self._keep(adjoint(rows), variances, vectors, mean_overlaps)
        self._keep_labels(data)
        return self

    def _keep(self, frames: Array, variances: Array, vectors: Array, mean_overlaps: Array) -> None:
        """Each component is a mixture of the fitted projectors, whose shares add up to 0."""
        m, _, k = frames.shape
        shares = vectors / np.sqrt(np.where(variances > _ROUNDING * m * k, variances, np.inf))
        shares -= shares.mean(axis=0)
        self.frames_, self._shares, self._centre = frames, shares, mean_overlaps @ shares

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Pickles of psc 1 hold scikit-learn's KernelPCA."""
        super().__setstate__(state)
        if (pca := self.__dict__.pop("pca_", None)) is not None:
            self._keep(self.frames_, pca.eigenvalues_, pca.eigenvectors_, pca._centerer.K_fit_rows_)

    @explaining_memory()
    def transform(self, Y: ArrayLike) -> Array:
        """Each subspace's principal components, ``(m, n_components)``."""
        data, fitted = self._read(Y), adjoint(self.frames_)
        count, pairs = self._shares.shape[1], data.m * len(fitted) * data.k
        if count * data.N * (data.m + len(fitted)) < pairs:
            return data.gather(_with_matrices, _mixtures(fitted, self._shares)) - self._centre
        return data.gather(_with_samples, fitted, self._shares) - self._centre

    def _sample(self) -> Array:
        return self.frames_[0]

    @explaining_memory()
    def project(self, Y: ArrayLike) -> Array:
        """The subspaces rebuilt from their components, as bases ``(m, N, k)``.

        PCA rebuilds a projector as a mixture of the fitted ones. That is no projector, and the
        nearest that is has the mixture's k leading eigenvectors for a basis.
        """
        components, (m, _, k) = self.transform(Y), self.frames_.shape
        weights = np.column_stack([np.ones(len(components)), components])
        shares = np.column_stack([np.full(m, 1 / m), self._shares])  # the mean, and each component
        # At most m k rows are left. The loop is all SciPy's, as NumPy's threads would slow it.
        span, columns = qr(np.concatenate(self.frames_.mT).T, overwrite_a=True, mode="economic")
        if shares.shape[1] * len(columns) < m * k:
            matrices = _mixtures(adjoint(columns).reshape(m, k, -1), shares)
            rebuilt = (np.einsum("c,cij->ij", each, matrices) for each in weights)
        else:
            columns, gemm = np.asfortranarray(columns), get_blas_funcs("gemm", [columns])
            mixtures = (np.repeat(np.einsum("mc,c->m", shares, each), k) for each in weights)
            rebuilt = (gemm(1, columns * each, columns, trans_b=2) for each in mixtures)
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


def _eigenpairs(rows: Array, count: int) -> tuple[Array, Array, Array]:
    """The centred kernel's leading eigenvalues and eigenvectors, and the means that it has lost."""
    m, width = len(rows), count + 4
    is_small = m <= max(_SMALL, 10 * width)
    kernel = None
    if is_small or m * m <= _ROOM * rows.size:
        require_memory((m, m), "The matrix of all pairs of samples")
        kernel, start = np.empty((m, m)), 0
        for strip in _kernel_strips(rows, rows):
            kernel[start : start + len(strip)] = strip
            start += len(strip)

    def product(x: Array) -> Array:
        return _with_matrices(rows, _mixtures(rows, x)) if kernel is None else kernel @ x

    def centred_product(x: Array) -> Array:
        image = product(x - x.mean(axis=0))
        return image - image.mean(axis=0)

    means = product(np.full((m, 1), 1 / m))[:, 0]
    if is_small:
        [values], [vectors] = leading_pairs(
            (kernel - means - means[:, None] + means.mean())[None], count
        )
    else:
        values, vectors = iterate(centred_product, generic(m, width), count)
    return values[:count], vectors[:, :count], means


def _kernel_strips(rows: Array, fitted: Array) -> Iterator[Array]:
    """||y'z||^2, the inner product of their projectors, for a few y' at a time and every z'."""
    m, k, _ = fitted.shape
    columns, step = adjoint(stack(fitted)), max(_AT_ONCE // (m * k * k), 128 // k, 1)
    for i in range(0, len(rows), step):
        overlaps = times(rows[i : i + step], columns)
        squares = np.einsum("aij,aij->aj", overlaps, overlaps.conj()).real
        yield squares.reshape(-1, m, k) @ np.ones(k)


def _with_samples(rows: Array, fitted: Array, shares: Array) -> Array:
    """Each sample's projector's inner product with each mixture of the fitted ones."""
    return np.vstack([strip @ shares for strip in _kernel_strips(rows, fitted)])


def _mixtures(rows: Array, shares: Array) -> Array:
    """For each column of `shares`, that mixture of the samples' projectors: ``(count, N, N)``."""
    (_, k, N), count = rows.shape, shares.shape[1]
    require_memory((count, N, N), "The components", rows.dtype)
    total, step = np.zeros((count, N, N), rows.dtype), max(_AT_ONCE // (k * N), N)
    for i in range(0, len(rows), step):
        part = rows[i : i + step]
        for matrix, share in zip(total, shares[i : i + step].T, strict=True):
            matrix += adjoint_times(part, part * share[:, None, None])
    return total


def _with_matrices(rows: Array, matrices: Array) -> Array:
    """tr y' a y, for each sample y and each matrix a: its projector's inner product with a."""
    flat = rows.reshape(len(rows), -1)
    products = (times(rows, matrix).reshape(flat.shape) for matrix in matrices)
    return np.column_stack([np.vecdot(flat, product).real for product in products])
