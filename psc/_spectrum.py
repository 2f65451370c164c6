"""Leading eigenvectors of mean y y', by the cheapest of three routes.

Few samples in many dimensions: pass to the span of the data. Few dimensions: form the N x N
matrix. Neither: iterate, with products alone.
"""

from collections.abc import Callable

import numpy as np

from psc._blocks import Blocks
from psc._linalg import Array, complete, stack

DENSE_LIMIT = 2000  # the side of the largest square matrix that is ever formed
_MAX_SWEEPS = 200


class Span:
    """The data in orthonormal coordinates of its own span, where that is a real saving.

    Every optimal alpha can be chosen inside the span, so the whole fit can run on `data`.
    The basis, rows' @ weights, is as large as the data and is never formed.
    """

    def __init__(self, data: Blocks, n: int) -> None:
        self.data, self._n = data, n
        self._rows: Array | None = None
        size = data.m * data.k
        if data.rows is None or size >= data.N or size > DENSE_LIMIT or n == data.N:
            return
        self._rows = stack(data.rows)
        values, vectors = np.linalg.eigh(self._rows @ self._rows.T)
        lengths, vectors = np.sqrt(values[::-1].clip(min=0)), vectors[:, ::-1]
        rank = np.count_nonzero(lengths > 3e-7 * lengths[0])
        self._weights = vectors[:, :rank] / lengths[:rank]
        inside = np.zeros((size, max(n, size)))  # at least n coordinates, for alpha's sake
        inside[:, :size] = vectors * lengths
        self.data = Blocks(inside.reshape(data.m, data.k, -1))
        self._values = np.pad(lengths**2 / data.m, (0, self.data.N - size))

    def principal_directions(self) -> tuple[Array, Array]:
        """As the function of this name. In the span's coordinates they are just the axes."""
        if self._rows is None:
            return principal_directions(self.data, self._n)
        return self._values, np.eye(self.data.N, self._n)

    def lower(self, alpha: Array) -> Array:
        """An alpha inside the span that fits every sample at least as well."""
        if self._rows is None:
            return alpha
        inside = np.zeros((self.data.N, alpha.shape[1]))
        inside[: self._weights.shape[1]] = self._weights.T @ (self._rows @ alpha)
        return np.linalg.qr(inside)[0]

    def lift(self, alpha: Array) -> Array:
        """The same subspace in R^N, or one that contains the data if its rank is at most n."""
        if self._rows is None:
            return alpha
        rank = self._weights.shape[1]
        weights = self._weights if rank <= self._n else self._weights @ alpha[:rank]
        columns = (weights.T @ self._rows).T
        gram = columns.T @ columns
        if rank < self._n or np.abs(gram - np.eye(self._n)).max() > 1e-8:
            return complete(columns, self._n)
        return columns @ (1.5 * np.eye(self._n) - 0.5 * gram)  # one Newton step to orthonormal


def principal_directions(data: Blocks, n: int) -> tuple[Array, Array]:
    """Eigenvalues of mean y y', largest first, and the leading n eigenvectors.

    All N eigenvalues up to N = DENSE_LIMIT, and the leading n beyond.
    """
    if data.N <= DENSE_LIMIT:
        values, vectors = np.linalg.eigh(data.total(gram) / data.m)
        return values[::-1].clip(min=0), vectors[:, ::-1][:, :n].copy()
    start = np.random.default_rng(0).normal(size=(data.N, min(n + 8, data.N)))
    values, vectors = iterate(lambda x: data.total(gram_times, x) / data.m, start, n)
    return values[:n].clip(min=0), vectors[:, :n].copy()


def iterate(multiply: Callable[[Array], Array], start: Array, n: int) -> tuple[Array, Array]:
    """Leading eigenpairs of a positive semidefinite operator; the first n are converged.

    This is LOBPCG on an orthonormalised basis. SciPy's version stops short when the residuals
    become dependent, as they do on data of low rank.
    """
    basis, width = np.linalg.qr(start)[0], start.shape[1]
    for _ in range(_MAX_SWEEPS):
        image = multiply(basis)
        values, rotation = np.linalg.eigh(basis.T @ image)
        values, rotation = values[::-1][:width], rotation[:, ::-1][:, :width]
        vectors = basis @ rotation
        residual = image @ rotation - vectors * values
        if np.linalg.norm(residual[:, :n], axis=0).max() <= 1e-8 * values[0]:
            break
        last_step = basis[:, width:] @ rotation[width:]
        basis = np.hstack([vectors, residual, last_step])
        del image, residual, last_step
        basis = np.linalg.qr(basis)[0]
    return values, vectors


def gram(rows: Array) -> Array:
    tall = stack(rows)
    return tall.T @ tall


def gram_times(rows: Array, x: Array) -> Array:
    tall = stack(rows)
    return ((tall @ x).T @ tall).T
