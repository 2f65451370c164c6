"""A data set as a sequence of blocks: the one seam between the mathematics and the storage.

The mathematics is written as functions of one block of *rows*: an array ``(b, k, N)`` holding
y' for b samples. `Blocks` applies such a function to each block, and averages or lines up the
results. It alone knows whether the data is in memory, on disk or in Dask.
"""

from collections.abc import Callable, Iterable
from copy import copy
from functools import cached_property, partial, reduce
from typing import Any, Self

import numpy as np
from numpy.typing import DTypeLike

from psc._kernels.bases import gaussian, generic
from psc._kernels.polar import RANK_TOL
from psc._kernels.products import Array, SparseRows, sparse_form

_CACHE_BYTES = 3_500_000  # a block this small is still in cache for its second product
MAX_BLOCK_BYTES = 16_000_000


class Blocks:
    """Checked frames held in memory, as `rows` of shape ``(m, k, N)``."""

    rows: Array | None = None
    weights: Array | None = None  # positive, with mean 1; None if they are all equal
    covariance: Array | None = None  # mean y y', once it has been formed
    flat = False  # whether the user's array was (m, N)
    source: Any = None  # what the user passed, for its labels
    rank_tol = RANK_TOL  # a singular value this small may be only the rounding of that input
    on_pass: Callable[[], None] | None = None  # for a progress bar

    def __init__(self, rows: Array) -> None:
        self.rows = rows
        self.m, self.k, self.N = rows.shape
        self.dtype = rows.dtype

    def mean(self, function: Callable[..., Any], *args: Any) -> Any:
        """The weighted mean, if ``function(rows, weights, *args)`` gives a block's sum or sums."""
        total = self.total(function, self.weights, *args)
        if isinstance(total, tuple):
            return tuple(part / self.m for part in total)
        return total / self.m

    def total(self, function: Callable[..., Any], extra: Array | None, *args: Any) -> Any:
        """The sum of ``function(rows, extra, *args)``. `extra` is cut into blocks like the rows."""
        return reduce(add, self._each(function, extra, *args))

    def gather(self, function: Callable[..., Array], *args: Any) -> Array:
        """``function(rows, *args)``: one result for each sample, in order."""
        result, start = np.empty(0), 0
        for part in self._each(partial(_without_extra, function), None, *args):
            if start == 0:
                result = np.empty((self.m, *part.shape[1:]), part.dtype)
            result[start : start + len(part)] = part
            start += len(part)
        return result

    def select(self, mask: Array) -> Self:
        """The samples where `mask` is true."""
        if mask.all():
            return self
        chosen = self.weighted(None if self.weights is None else self.weights[mask])
        chosen.m = int(mask.sum())
        chosen._keep(mask)
        return chosen

    def weighted(self, weights: Array | None) -> Self:
        """The same samples, with these positive weights."""
        other = copy(self)
        other.__dict__.pop("packed", None)  # it was cached with the old weights
        other.covariance = other.weights = None
        if weights is not None:
            scaled = weights / weights.max()  # first, so that their sum cannot overflow
            other.weights = scaled / scaled.mean()
        return other

    def loaded(self) -> "Blocks":
        """The same samples, in memory."""
        return self.like(Blocks(self.gather(np.asarray))) if self.rows is None else self

    def like(self, other: "Blocks") -> "Blocks":
        """`other`, which holds these samples in another form, with their weights."""
        other.weights, other.on_pass, other.rank_tol = self.weights, self.on_pass, self.rank_tol
        return other

    @cached_property
    def packed(self) -> "Blocks | None":
        """The same samples without their zeros, for products alone, if they are sparse."""
        sparse = None if self.rows is None else sparse_form(self.rows)
        return None if sparse is None else self.like(_Packed(sparse))

    def generic(self, columns: int, rng: np.random.Generator | None = None) -> Array:
        """Vectors of R^N in general position, in this data's coordinates: fixed, or random."""
        if rng is None:
            return generic(self.N, columns, self.dtype)
        return gaussian(rng, (self.N, columns), self.dtype)

    def _each(self, function: Callable[..., Any], extra: Array | None, *args: Any) -> Iterable[Any]:
        """One pass over the data: the function's result for each block."""
        if self.on_pass:
            self.on_pass()
        return (function(rows, part, *args) for rows, part in self._blocks(extra))

    def _blocks(self, extra: Array | None) -> Iterable[tuple[Any, Array | None]]:
        assert self.rows is not None
        step = samples_per_block(self.N, self.k, self.dtype)
        for i in range(0, self.m, step):
            yield self.rows[i : i + step], None if extra is None else extra[i : i + step]

    def _keep(self, mask: Array) -> None:
        assert self.rows is not None
        self.rows = self.rows[mask]


class _Packed(Blocks):
    def __init__(self, sparse: SparseRows) -> None:
        self._sparse = sparse
        self.m, self.k, self.N = sparse.shape

    def _blocks(self, extra: Array | None) -> Iterable[tuple[Any, Array | None]]:
        return [(self._sparse, extra)]


def weigh(values: Any, weights: Array | None, power: float = 1) -> Any:
    """Each sample's values, times its weight to this power."""
    if weights is None:
        return values
    factors = weights if power == 1 else weights**power
    if values.ndim == 3 and values[0].size <= 4:  # NumPy is slow when the innermost loop is short
        return values * np.repeat(factors, values[0].size).reshape(values.shape)
    return values * factors.reshape(-1, *[1] * (values.ndim - 1))


def add(a: Any, b: Any) -> Any:
    """a + b, where both may be tuples of sums."""
    return tuple(map(add, a, b)) if isinstance(a, tuple) else a + b


def samples_per_block(N: int, k: int, dtype: DTypeLike = float) -> int:
    """Small enough for the cache, unless that leaves too few rows for a fast product."""
    row_bytes = np.dtype(dtype).itemsize * N
    block_bytes = min(max(_CACHE_BYTES, 500 * row_bytes), MAX_BLOCK_BYTES)
    return max(1, block_bytes // (row_bytes * k))


def _without_extra(function: Callable[..., Any], rows: Array, _: None, *args: Any) -> Any:
    return function(rows, *args)
