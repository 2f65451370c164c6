"""A stack of symmetric matrices, and the cures for the other forms that connectivity comes in."""

from collections.abc import Iterator
from math import isqrt
from typing import Any

import numpy as np

from psc._data.alignment import Alignment, any_labelled
from psc._data.arrays import (
    as_array,
    as_samples,
    as_sliceable,
    rank_tolerance,
    spelled,
    working_type,
)
from psc._data.labels import labels, matching_order, more_telling, reordered
from psc._data.memory import require_memory
from psc._data.missing import MISSING, missing
from psc._data.tables import is_table
from psc._kernels.products import Array, adjoint


class SymmetricMatrices:
    """Checked blocks of a user's ``(m, N, N)``, each with the index of its first matrix."""

    def __init__(self, data: Any, name: str) -> None:
        given, data = data, as_samples(data, name)
        if isinstance(data, list | tuple) and any_labelled(data):
            data = _aligned(data, name)
        self._array = (
            as_array(data, name, gaps=True) if is_table(data) else as_sliceable(data, name)
        )
        self._name, self._code = name, spelled(given, name)
        shape = tuple(self._array.shape)
        if len(shape) != 3 or shape[1] != shape[2]:
            raise ValueError(f"{name} must have shape (m, N, N), not {shape}.{self._shape_cure()}")
        self.m, self.N = shape[:2]
        require_memory((3, self.N, self.N), f"The work on one of the {name}")
        self._rows = matching_order(labels(data, 1), labels(data, 2), "the rows", "the columns")
        self.rounding = rank_tolerance(self._array)

    def __iter__(self) -> Iterator[tuple[int, Array]]:
        dtype = working_type(self._array.dtype)
        step = max(1, 500_000 // self.N**2)
        for start in range(0, self.m, step):
            block = as_array(self._array[start : start + step], self._name)
            block = np.where(missing(block), np.nan, np.asarray(block, dtype))
            block = block[:, self._rows] if self._rows else block
            with np.errstate(invalid="ignore"):
                skew = np.abs(block - adjoint(block)).max(axis=(1, 2))
            sound = np.isfinite(skew) & (skew <= 1e-5 * np.abs(block).max(axis=(1, 2)))
            if not sound.all():
                i = int(sound.argmin())
                raise ValueError(f"Matrix {start + i} {self._fault(block[i], skew[i])}")
            if skew.any():  # by rounding only
                block = (block + adjoint(block)) / 2
            yield start, block

    def _fault(self, matrix: Array, skew: float) -> str:
        code, off_diagonal = self._code, ~np.eye(self.N, dtype=bool)
        if mirrored := _mirrored(matrix, code):
            return f"is not symmetric: only one triangle is filled. Mirror it: {mirrored}"
        if not np.isfinite(matrix[off_diagonal]).all():
            where = tuple(np.argwhere(off_diagonal & ~np.isfinite(matrix))[0].tolist())
            return f"contains NaN or inf, or {MISSING}, first at {where}."
        if not np.isfinite(matrix).all():
            return (
                "has NaN, inf or a missing value on its diagonal, as after Fisher's transform. Any "
                f"constant there gives the same eigenvectors: np.where(np.eye({self.N}), 0, {code})"
            )
        kind = "Hermitian" if np.iscomplexobj(matrix) else "symmetric"
        return f"is not {kind}: a and a' differ by {skew:.3g}."

    def _shape_cure(self) -> str:
        shape, code = tuple(self._array.shape), self._code
        if len(shape) == 3 and shape[0] == shape[1]:
            return f" {code}.transpose(2, 0, 1) would fit."
        cures = f" Pass {code}.reshape{-1, *shape[-2:]}." if len(shape) > 3 else ""
        if len(shape) == 2 and shape[0] == shape[1]:
            cures += f" For a single matrix, pass {code}[None]."
        length = shape[-1] if shape else 0
        side = (1 + isqrt(1 + 8 * length)) // 2  # of a matrix whose triangle has that length
        if len(shape) in (1, 2) and side > 2 and side * (side - 1) == 2 * length:
            rows = code if len(shape) == 2 else f"[{code}]"
            cures += (
                f" If these are vectorised triangles of {side} x {side} matrices, upper and row by "
                f"row, pass [scipy.spatial.distance.squareform(v) for v in {rows}]. For nilearn's "
                "order, use its vec_to_sym_matrix."
            )
        if len(shape) == 2 and (side := isqrt(length)) > 1 and side**2 == length:
            cures += f" For flattened matrices, pass {code}.reshape(-1, {side}, {side})."
        return cures


def _mirrored(matrix: Array, code: str) -> str | None:
    """Code that fills the other triangle, if this matrix has just one of them filled."""
    blank = (matrix == 0) | np.isnan(matrix)
    below = np.tri(len(matrix), k=-1, dtype=bool)
    has_lower, has_upper = not blank[below].all(), not blank[below.T].all()
    if has_lower == has_upper:
        return None
    triangle, offset = ("tril", -1) if has_lower else ("triu", 1)
    conjugate = ".conj()" if np.iscomplexobj(matrix) else ""
    return f"np.{triangle}({code}) + np.{triangle}({code}, {offset}){conjugate}.mT"


def _aligned(matrices: Any, name: str) -> list[Array]:
    """Labelled matrices, each with its rows in the order of its columns, and all in one order."""
    alignment, result = Alignment(), []
    for i, item in enumerate(matrices):
        part = f"{name}[{i}]"
        matrix, item = alignment.transposed(as_array(item, part, gaps=True), item, part)
        if matrix.ndim == 2 and len(matrix) == len(matrix.T):  # any other is refused later
            rows, columns = labels(item, 0), labels(item, 1)
            matrix = reordered(matrix, 0, rows, columns, f"the rows of {part}", "its columns")
            for axis in (0, 1):
                matrix = alignment.matched(matrix, axis, more_telling(columns, rows), part)
        result.append(matrix)
    return result
