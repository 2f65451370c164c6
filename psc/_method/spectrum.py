"""alpha_PCA: the leading eigenvectors of C = mean y y', with one fixed choice at a tie."""

from functools import partial

import numpy as np

from psc._data.blocks import Blocks, weigh
from psc._kernels.bases import canonical
from psc._kernels.eigen import decompose_leading, eigenspace_part, iterate
from psc._kernels.polar import polar
from psc._kernels.products import Array, adjoint, adjoint_times, gram, stack, times
from psc._method.objective import NEAR_EDGE
from psc._method.projection import margins

DENSE_LIMIT = 2000  # the side of the largest square matrix that is ever formed
NULL = 1e-13  # an eigenvalue below this share of the largest is rounding error
_BATCH_BYTES = 32_000_000, 256_000_000  # the least and the most
_BLUR = 1e-3  # radians, by which a warm start is moved
_TIE = 1e-6  # eigenvalues this close, in proportion, are equal: float32 data can do no better


class Spectrum:
    """The eigenvalues of C, largest first, and alpha_PCA for any size up to n.

    There are all N values, except on the iterative route. Pass `known` if C is diagonal already.
    If `only_leading` ones are needed, that route is also taken wherever it is likely to be faster.
    It then starts from a frame that is `near` the answer, if there is one.
    """

    def __init__(
        self,
        data: Blocks,
        n: int,
        known: Array | None = None,
        *,
        only_leading: bool = False,
        near: Array | None = None,
    ) -> None:
        self._data, self._iterated, self._polished = data, False, False
        exact = not (only_leading and _iterating_pays(data, n, sweeps=25 if near is None else 8))
        if known is not None:
            values, vectors = known, np.eye(data.N, _tied_with(known, n).stop, dtype=data.dtype)
        elif exact and has_few_samples(data):
            values, vectors = _from_the_samples(data, n)
        elif exact and data.N <= DENSE_LIMIT:
            data.covariance = data.mean(_outer_products)
            values, vectors = _decompose(data.covariance, n)
        else:
            start = data.generic(min(n + 8, data.N))
            if near is not None:  # blurred, or exact eigenvectors that no longer lead would pass
                start = np.hstack([near + _BLUR / data.N**0.5 * start[:, :n], start[:, n:]])
            values, vectors = iterate(partial(covariance_times, data), start, n)
            self._iterated = True
        self._values, self._vectors = values.clip(min=0), vectors
        self.values = self._values[:n] if self._iterated else self._values

    def leading(self, n: int) -> Array:
        """alpha_PCA. Where C leaves a choice, it leans to a fixed matrix and not to rounding."""
        if self._iterated and not self._polished and self._is_delicate(n):
            self._polish()
        rank = int(np.count_nonzero(self._values[:n] > NULL * self._values[0]))
        if rank < n:  # the data fills fewer than n dimensions, so any others will do
            others = self._data.generic(n - rank)
            return np.linalg.qr(np.hstack([self._vectors[:, :rank], others]))[0]
        tied = _tied_with(self._values, n)
        if tied.stop == n:  # the usual case: eigenvalue n is above the next
            return self._vectors[:, :n].copy()
        return self._settle_tie(tied, n)

    def _settle_tie(self, tied: slice, n: int) -> Array:
        """The eigenvectors above the tie, then the fixed matrix's part in the tied eigenspace."""
        above, fixed = self._vectors[:, : tied.start], self._data.generic(n - tied.start)
        if self._iterated:  # the iteration may not have found all of that eigenspace
            value = self._values[n - 1]
            tol = max(1e-13 * self._values[0], 10 * np.ptp(self._values[tied])) / value
            part = eigenspace_part(partial(covariance_times, self._data), value, above, fixed, tol)
        else:
            part = self._vectors[:, tied] @ (adjoint(self._vectors[:, tied]) @ fixed)
        return np.hstack([above, polar(part)])

    def _polish(self) -> None:
        """Go on iterating, to the last digits."""
        multiply = partial(covariance_times, self._data)
        self._values, self._vectors = iterate(multiply, self._vectors, len(self.values), 1e-13)
        self._polished = True

    def _is_delicate(self, n: int) -> bool:
        """Whether an iteration's error could decide a tie, or who is inside the domain."""
        if _tied_with(self._values, n).stop > n:
            return True
        return bool(margins(self._vectors[:, :n], self._data).min() < NEAR_EDGE)


def leading_vectors(data: Blocks, count: int) -> Array:
    """C's leading eigenvectors, in one standard basis, with one fixed choice at a tie."""
    spectrum = Spectrum(data, count, only_leading=True)
    return canonical(spectrum.leading(count), spectrum.values[:count], spare=True)


def covariance_times(data: Blocks, x: Array) -> Array:
    """C @ x, by a pass over the data unless C is at hand."""
    return data.mean(_outer_times, x) if data.covariance is None else data.covariance @ x


def has_few_samples(data: Blocks) -> bool:
    """Whether the columns' own Gram matrix, m k x m k, is the one to form in place of C."""
    return data.m * data.k < data.N and data.m * data.k <= DENSE_LIMIT


def column_gram(data: Blocks) -> Array:
    """The inner products of all the samples' columns, m k x m k."""
    if data.rows is not None:
        return gram(stack(data.rows).T).conj()
    products = np.empty((data.m * data.k,) * 2, data.dtype)
    order, step = np.arange(data.m), batch_size(data)
    for start in range(0, data.m, step):  # each batch meets the samples from itself on
        later, first = data.select(order >= start), start * data.k
        part = stack(later.gather(times, columns_of(data, order // step == start // step)))
        products[first:, first : first + part.shape[1]] = part
        products[first : first + part.shape[1], first:] = adjoint(part)
    return products


def batch_size(data: Blocks) -> int:
    """How many samples to hold at once. It is a share of them, so that the passes stay few."""
    sample_bytes = data.N * data.k * data.dtype.itemsize
    room = np.clip(data.m * sample_bytes // 4, *_BATCH_BYTES)
    return max(1, int(room // sample_bytes))


def columns_of(data: Blocks, mask: Array) -> Array:
    """Some of the samples, in memory and side by side."""
    return adjoint(stack(data.select(mask).gather(np.asarray)))


def combine_columns(data: Blocks, shares: Array) -> Array:
    """Mixtures of all the samples' columns: Z @ shares, for the N x m k matrix Z of them."""
    shares = shares.reshape(data.m, data.k, -1)
    if data.rows is None:
        return data.total(adjoint_times, shares)
    return adjoint_times(data.rows, shares)


def _iterating_pays(data: Blocks, n: int, sweeps: int) -> bool:
    """By a count of multiplications, in which those of a thin product count fourfold."""
    short, long = sorted([data.m * data.k, data.N])
    return data.rows is not None and short * (long + 10 * short) > 16 * sweeps * (n + 8) * long


def _from_the_samples(data: Blocks, n: int) -> tuple[Array, Array]:
    """Z' Z has the eigenvalues of Z Z', and Z carries its eigenvectors over."""
    size = data.m * data.k
    roots = weigh(np.full(data.m, data.m**-0.5), data.weights, 0.5)  # of each sample's share
    scale = np.repeat(roots, data.k)[:, None]
    products = column_gram(data)
    products *= scale
    products *= scale.T
    values, vectors = _decompose(products, min(n, size))
    rank = int(np.sum(values > NULL * values[0]))
    wanted = min(_tied_with(values, min(n, size)).stop, rank)
    vectors = combine_columns(data, scale * vectors[:, :wanted])
    return np.pad(values, (0, data.N - size)), np.linalg.qr(vectors)[0]


def _decompose(matrix: Array, n: int) -> tuple[Array, Array]:
    """Every eigenvalue, with the vectors of the first n and of any that tie with them."""
    return decompose_leading(matrix, lambda values: _tied_with(values, n).stop)


def _tied_with(values: Array, n: int) -> slice:
    """The places of the eigenvalues that equal the nth. Zeros are not counted as a tie."""
    value = values[n - 1]
    if value <= NULL * values[0]:
        return slice(n - 1, n)
    equal = np.flatnonzero(np.abs(values - value) <= _TIE * value + 0.05 * NULL * values[0])
    return slice(int(equal[0]), int(equal[-1]) + 1)


def _outer_products(rows: Array, weights: Array | None) -> Array:
    return gram(stack(weigh(rows, weights, 0.5)))


def _outer_times(rows: Array, weights: Array | None, x: Array) -> Array:
    return adjoint_times(rows, weigh(times(rows, x), weights))
