"""Products of many small matrices, done as one large product.

*Rows* are a stack ``(m, k, N)`` of the samples' transposes y'. Here and everywhere, a prime is
the conjugate transpose, which for real numbers is the plain one and costs nothing.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

Array = NDArray[Any]

_SPARSE_SHARE = 0.05  # below this share of non-zero entries, a sparse product is the faster
_SPARSE_SIZE = 100_000  # and below this many entries, neither takes long


class SparseRows:
    """Rows that are mostly zeros, as a vector bundle's are, for `times` and `adjoint_times`."""

    def __init__(self, rows: Array, filled: Array) -> None:
        self.shape = m, k, N = rows.shape
        starts = np.searchsorted(filled, N * np.arange(m * k + 1))
        self.tall = csr_array((rows.ravel()[filled], filled % N, starts), (m * k, N))
        self.wide = self.tall.T.conj(copy=False)


def sparse_form(rows: Array) -> SparseRows | None:
    """The same rows without their zeros, if that makes products faster."""
    if rows.size < _SPARSE_SIZE or np.count_nonzero(rows[0]) > 4 * _SPARSE_SHARE * rows[0].size:
        return None
    filled = rows != 0
    if np.count_nonzero(filled) > _SPARSE_SHARE * rows.size:
        return None
    return SparseRows(rows, np.flatnonzero(filled))


def adjoint(a: Array) -> Array:
    """a', for a matrix or for each of a stack."""
    return a.conj().mT


def reals(array: Any) -> int:
    """The real numbers in one entry: 1, or 2 if it is complex."""
    return 2 if array.dtype.kind == "c" else 1


def inner(a: Array, b: Array) -> float:
    """The real part of tr a' b."""
    return float(np.vdot(a, b).real)


def length(a: Array) -> float:
    """The Frobenius norm."""
    return inner(a, a) ** 0.5


def stack(rows: Array) -> Array:
    """View ``(m, k, N)`` as one tall matrix ``(m k, N)``."""
    return rows.reshape(-1, rows.shape[2])


def times(rows: Array | SparseRows, matrix: Array) -> Array:
    """y' @ matrix for each sample, ``(m, k, n)``."""
    tall = rows.tall if isinstance(rows, SparseRows) else stack(rows)
    return (tall @ matrix).reshape(*rows.shape[:2], -1)


def adjoint_times(rows: Array | SparseRows, small: Array) -> Array:
    """The sum over the samples of y @ small, for `small` of shape ``(m, k, n)``."""
    if isinstance(rows, SparseRows):
        return rows.wide @ stack(small)
    return adjoint(adjoint(stack(small)) @ stack(rows))


def gram(tall: Array) -> Array:
    """tall' @ tall. BLAS does half the work for a real matrix times itself, so make it one."""
    if not np.iscomplexobj(tall):
        return tall.T @ tall
    parts = gram(np.ascontiguousarray(tall).view(float))
    return parts[::2, ::2] + parts[1::2, 1::2] + 1j * (parts[::2, 1::2] - parts[1::2, ::2])
