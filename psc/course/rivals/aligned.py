"""Aligned PCA."""

from __future__ import annotations

from typing import Self

from numpy.typing import ArrayLike
from sklearn.utils.validation import check_is_fitted

from psc._data.arguments import check_integer
from psc._data.blocks import Blocks
from psc._data.memory import explaining_memory
from psc._data.reading import read
from psc._kernels.bases import generic
from psc._kernels.polar import polar
from psc._kernels.products import Array, adjoint, reals, times
from psc._method.spectrum import leading_vectors
from psc.course.rivals.base import Reducer

_NUDGE = 1e-8  # far above rounding, and far below anything measured


class AlignedPCA(Reducer):
    """Turn each basis to face the mean subspace, and then run ordinary PCA on its entries.

    This is PCA after Procrustes alignment, and close to PCA in the tangent space at the mean. It
    takes any full-rank bases, and gives `n_components` real numbers for each. A fair match for
    ``PSC(n)`` has k (n - k), or twice that for complex data.

    Attributes:
        subspace_: ``(N, k)``, the samples' `psc.grassmann_mean`.
        mean_, components_: those of the aligned bases, each flattened to real numbers.

    >>> lines = [[4, 3], [-4, 3], [1, 0]]
    >>> AlignedPCA(1).fit_transform(lines).round(3)[:, 0] + 0
    array([ 0.6, -0.6,  0. ])
    """

    @explaining_memory()
    def fit(self, Y: ArrayLike, y: object = None) -> Self:
        """Find the components. Labels `y` are ignored."""
        data = read(Y, bases=True, to_hold=True)
        most = min(data.m, reals(data) * data.N * data.k)
        why = " (the samples, or the numbers in one)"
        count = check_integer(self.n_components, "n_components", 1, most, why)
        subspace = leading_vectors(data, data.k)
        entries = data.gather(_aligned_entries, subspace)
        mean = entries.mean(axis=0)
        entries -= mean
        if not entries.any():  # the samples are all the same, so any components will do
            entries[0, 0] = 1
        components = leading_vectors(Blocks(entries[:, None]), count).T
        self.subspace_, self.mean_, self.components_ = subspace, mean, components
        self._keep_labels(data)
        return self

    @explaining_memory()
    def transform(self, Y: ArrayLike) -> Array:
        """Each subspace's principal components, ``(m, n_components)``."""
        return self._read(Y).gather(self._reduce)

    def _sample(self) -> Array:
        return self.subspace_

    def _reduce(self, rows: Array) -> Array:
        return (_aligned_entries(rows, self.subspace_) - self.mean_) @ self.components_.T

    @explaining_memory()
    def project(self, Y: ArrayLike) -> Array:
        """The subspaces rebuilt from their components, as orthonormal bases ``(m, N, k)``."""
        entries = self.transform(Y) @ self.components_ + self.mean_
        rows = entries.view(self.subspace_.dtype).reshape(-1, *self.subspace_.T.shape)
        return polar(adjoint(rows))

    @property
    def size(self) -> int:
        """The real numbers in the mean subspace, PCA's mean and the components: each is N x k."""
        check_is_fitted(self)
        return self._size_for(self.subspace_[None])

    def _size_for(self, frames: Array) -> int:
        return (self.n_components + 2) * reals(frames) * frames[0].size


def _aligned_entries(rows: Array, subspace: Array) -> Array:
    """Each sample in its basis nearest to `subspace`, as a row of real numbers.

    At a right angle to that, many bases are equally near, and rounding would choose among them. A
    fixed nudge makes the choice, so that it owes nothing to the basis given.
    """
    N, k = subspace.shape
    target = subspace + _NUDGE * generic(N, k, subspace.dtype)
    turned = adjoint(polar(times(rows, target))) @ rows
    return turned.reshape(len(rows), -1).view(float)
