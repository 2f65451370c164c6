"""A stack of symmetric matrices, and the cures for the other forms that connectivity comes in."""

from collections.abc import Iterator
from math import isqrt
from typing import Any

import numpy as np

from psc._data.alignment import Alignment, any_labelled
from psc._data.arrays import as_array, as_sliceable, rank_tolerance, spelled, working_type
from psc._data.feedback import warning_once
from psc._data.tables import is_table
from psc._kernels.products import Array, adjoint


class SymmetricMatrices:
    """Checked blocks of a user's ``(m, N, N)``, each with the index of its first matrix."""

    def __init__(self, data: Any, name: str) -> None:
        if is_table(data):
            self._array = as_array(data, name, gaps=True)
        else:
            self._array = as_sliceable(_aligned(data, name), name)
        self._name, self._code = name, spelled(data, name)
        shape = tuple(self._array.shape)
        if len(shape) != 3 or shape[1] != shape[2]:
            raise ValueError(f"{name} must have shape (m, N, N), not {shape}.{self._shape_cure()}")
        self.m, self.N = shape[:2]
        self.rounding = rank_tolerance(self._array)

    def __iter__(self) -> Iterator[tuple[int, Array]]:
        dtype = working_type(self._array.dtype)
        step = max(1, 500_000 // self.N**2)
        for start in range(0, self.m, step):
            block = as_array(self._array[start : start + step], self._name)
            block = np.ma.filled(block.astype(dtype), np.nan)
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
            return f"contains NaN or inf, or is masked, first at {where}."
        if not np.isfinite(matrix).all():
            return (
                "has NaN, inf or a mask on its diagonal, as after Fisher's transform. Any constant "
                f"there gives the same eigenvectors: np.where(np.eye({self.N}), 0, {code})"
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


@warning_once()
def _aligned(data: Any, name: str) -> Any:
    """A list of labelled matrices, each in the order of the first. Rows follow their columns."""
    if not isinstance(data, list | tuple) or not any_labelled(data):
        return data
    alignment, result = Alignment(), []
    for i, item in enumerate(data):
        matrix = as_array(item, f"{name}[{i}]", gaps=True)
        order = alignment.order(item, 1, f"{name}[{i}]", coordinates=True)
        if order and len(matrix) == len(order):  # one that is not square is refused later
            matrix = matrix[order][:, order]
        result.append(matrix)
    return result
