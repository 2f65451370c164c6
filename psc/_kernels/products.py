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
    if _is_thin_and_complex(tall, matrix) and matrix.shape[1] == 2:  # quicker still, one by one
        product = np.stack([tall @ column for column in matrix.T.copy()], axis=1)
    elif _is_thin_and_complex(tall, matrix):
        real_form = np.stack([matrix, 1j * matrix], axis=1).reshape(2 * len(matrix), -1)
        product = (tall.view(float) @ np.ascontiguousarray(real_form).view(float)).view(complex)
    else:
        product = tall @ matrix
    return product.reshape(*rows.shape[:2], -1)


def adjoint_times(rows: Array | SparseRows, small: Array) -> Array:
    """The sum over the samples of y @ small, for `small` of shape ``(m, k, n)``."""
    if isinstance(rows, SparseRows):
        return rows.wide @ stack(small)
    tall, thin = stack(rows), stack(small)
    if _is_thin_and_complex(tall, thin):
        parts = (np.ascontiguousarray(thin, complex).view(float).T @ tall.view(float)).view(complex)
        return adjoint(parts[::2] - 1j * parts[1::2])
    return adjoint(adjoint(thin) @ tall)


def _is_thin_and_complex(tall: Any, other: Array) -> bool:
    """BLAS has quick paths for a real product with few columns, and none for a complex one."""
    is_dense = isinstance(tall, np.ndarray) and tall.flags.c_contiguous
    return tall.dtype.kind == "c" and other.shape[1] <= 4 and is_dense


def gram(tall: Array) -> Array:
    """tall' @ tall. BLAS does half the work for a real matrix times itself, so make it one."""
    if not np.iscomplexobj(tall):
        return tall.T @ tall
    parts = gram(np.ascontiguousarray(tall).view(float))
    return parts[::2, ::2] + parts[1::2, 1::2] + 1j * (parts[::2, 1::2] - parts[1::2, ::2])
