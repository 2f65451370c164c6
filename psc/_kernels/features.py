"""Symmetric or Hermitian matrices as real vectors, at the same distances from one another."""

import numpy as np

from psc._kernels.products import Array


def to_vectors(matrices: Array) -> Array:
    """The upper triangle, each off-diagonal entry counted twice; then its imaginary parts."""
    rows, columns, scale = _triangle(matrices.shape[1])
    entries = matrices[:, rows, columns] * scale
    if not np.iscomplexobj(matrices):
        return entries
    return np.hstack([entries.real, entries.imag[:, rows < columns]])


def from_vectors(vectors: Array, n: int) -> Array:
    """The n x n matrices that `to_vectors` made these from."""
    rows, columns, scale = _triangle(n)
    entries, imaginary = vectors[:, : len(rows)], vectors[:, len(rows) :]
    if imaginary.size:
        entries = entries.astype(complex)
        entries[:, rows < columns] += 1j * imaginary
    matrices = np.zeros((len(vectors), n, n), entries.dtype)
    matrices[:, rows, columns] = entries / scale
    matrices[:, columns, rows] = entries.conj() / scale
    return matrices


def diagonals(vectors: Array, n: int) -> Array:
    """The diagonals of those matrices, without building them."""
    row_lengths = np.arange(n, 0, -1)
    return vectors[:, np.cumsum(row_lengths) - row_lengths]


def _triangle(n: int) -> tuple[Array, Array, Array]:
    rows, columns = np.triu_indices(n)
    return rows, columns, np.where(rows == columns, 1, np.sqrt(2))
