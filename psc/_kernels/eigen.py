"""Eigenvectors of symmetric or Hermitian matrices: all of them, or only the leading ones."""

from collections.abc import Callable

import numpy as np
from scipy.linalg import eigh, eigh_tridiagonal, eigvalsh_tridiagonal, get_lapack_funcs
from scipy.sparse.linalg import LinearOperator, cg

from psc._kernels.products import Array, adjoint

Operator = Callable[[Array], Array]

_MAX_SWEEPS = 500
_LARGE = 1500  # below this side, waking SciPy's threads beside NumPy's costs more than it saves


def decompose(matrix: Array) -> tuple[Array, Array]:
    """Every eigenvalue, largest first, and their vectors."""
    values, vectors = np.linalg.eigh(matrix)
    return values[::-1], vectors[:, ::-1]


def decompose_leading(matrix: Array, wanted: Callable[[Array], int]) -> tuple[Array, Array]:
    """Every eigenvalue, and at least as many vectors as are `wanted`, given those values.

    Most of the work of `decompose` goes on vectors. LAPACK has no one call that leaves them out and
    still finds every value, so this takes its steps: reduce to a tridiagonal, solve, and map back.
    """
    if (N := len(matrix)) < _LARGE:
        return decompose(matrix)
    names = ("hetrd", "unmqr") if np.iscomplexobj(matrix) else ("sytrd", "ormqr")
    reduce, map_back = get_lapack_funcs(names, [matrix])
    reflectors, diagonal, beside, scales, _ = reduce(matrix, lower=True, lwork=64 * N)
    values = eigvalsh_tridiagonal(diagonal, beside, lapack_driver="sterf")[::-1]
    count = wanted(values)
    if count > N // 10 or values[count - 1] - values[count] <= 1e-9 * values[0]:
        return decompose(matrix)  # many vectors, or some from a cluster, are not found so surely
    found = eigh_tridiagonal(diagonal, beside, select="i", select_range=(N - count, N - 1))[1]
    vectors = found[:, ::-1].astype(matrix.dtype)
    vectors[1:] = map_back("L", "N", reflectors[1:, :-1], scales, vectors[1:], 64 * count)[0]
    return values, vectors


def leading_pairs(matrices: Array, count: int) -> tuple[Array, Array]:
    """The leading `count` eigenvalues of each matrix, largest first, and their vectors."""
    N = matrices.shape[1]
    if N >= 32 and count <= N // 4:
        found = [eigh(a, subset_by_index=(N - count, N - 1), check_finite=False) for a in matrices]
        if all(len(values) == count for values, _ in found):  # a cluster can make it come short
            values, vectors = map(np.array, zip(*found, strict=True))
            return values[:, ::-1], vectors[:, :, ::-1]
    values, vectors = np.linalg.eigh(matrices)
    return values[:, ::-1][:, :count], vectors[:, :, ::-1][:, :, :count]


def iterate(multiply: Operator, start: Array, n: int, tol: float = 1e-8) -> tuple[Array, Array]:
    """Leading eigenpairs of a positive semidefinite operator; the first n are converged.

    This is LOBPCG on an orthonormalised basis. SciPy's version stops short when the residuals
    become dependent, as they do on data of low rank.
    """
    basis, width = np.linalg.qr(start)[0], start.shape[1]
    image = multiply(basis)
    for _ in range(_MAX_SWEEPS):
        values, rotation = decompose(adjoint(basis) @ image)
        values = values[:width]
        # Keep the vectors found and, beside them, the step from the last ones, which came first.
        step = np.linalg.qr(adjoint(rotation[:width, width:]))[0]
        kept = np.hstack([rotation[:, :width], rotation[:, width:] @ step])
        basis, image = basis @ kept, image @ kept
        residual = image[:, :width] - basis[:, :width] * values
        if np.linalg.norm(residual[:, :n], axis=0).max() <= tol * values[0]:
            break
        fresh = np.linalg.qr(np.hstack([basis, residual]))[0][:, basis.shape[1] :]
        if not fresh.size:  # the basis spans everything, so the answer is exact
            break
        basis, image = np.hstack([basis, fresh]), np.hstack([image, multiply(fresh)])
    return values, basis[:, :width].copy()


def eigenspace_part(multiply: Operator, value: float, above: Array, x: Array, tol: float) -> Array:
    """The part of x in the eigenspace of `value`, given the eigenvectors `above` that value.

    The eigenspace may be too large to find. Beside `above`, it is the null space of the positive
    semidefinite matrix value - A, and conjugate gradients find the part of x outside that.
    """

    def beside(columns: Array) -> Array:
        return columns - above @ (adjoint(above) @ columns)

    def shifted(flat: Array) -> Array:
        columns = beside(flat.reshape(x.shape))
        return beside(value * columns - multiply(columns)).ravel()

    operator = LinearOperator((x.size, x.size), shifted, dtype=x.dtype)
    enough = tol * value * np.linalg.norm(x)
    rest, _ = cg(operator, shifted(x.ravel()), rtol=0, atol=enough, maxiter=4 * _MAX_SWEEPS)
    return beside(x - rest.reshape(x.shape))
