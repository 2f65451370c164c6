"""Frames from symmetric or Hermitian matrices, and from projectors."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from psc._data.arguments import check_integer
from psc._data.arrays import precision_note
from psc._data.feedback import progress
from psc._data.matrices import SymmetricMatrices
from psc._data.memory import explaining_memory
from psc._data.samples import ROUNDED
from psc._kernels.bases import fix_signs
from psc._kernels.eigen import leading_pairs
from psc._kernels.products import Array


@explaining_memory()
def from_symmetric(matrices: ArrayLike, k: int, *, verbose: bool = False) -> Array:
    """The eigenvectors of the k largest (not largest in size) eigenvalues of ``(m, N, N)``.

    Complex matrices must be Hermitian. Labelled ones are matched by name. `verbose` shows a
    progress bar.

    >>> from_symmetric([[[1, 0], [0, 3]]], k=1)[0, :, 0]
    array([0., 1.])
    """
    source = SymmetricMatrices(matrices, "matrices")
    k, parts = check_integer(k, "k", 1, source.N), []
    with progress(verbose, "Finding eigenvectors", "matrices", source.m) as bar:
        for start, block in source:
            values, vectors = leading_pairs(block, min(k + 1, source.N))
            gaps = -np.diff(values, append=-np.inf)[:, k - 1] / source.rounding
            for i in np.flatnonzero(gaps <= source.N * np.abs(block).max(axis=(1, 2))):
                if gaps[i] <= np.linalg.norm(block[i], 2):
                    raise ValueError(
                        f"Eigenvalues {k} and {k + 1} of matrix {start + i} are equal, so it has "
                        f"no one leading {k}-dimensional subspace. Choose another k."
                        + precision_note(source.rounding)
                    )
            parts.append(fix_signs(vectors[:, :, :k]))
            bar.update(len(block))
    return np.concatenate(parts)


@explaining_memory()
def from_projectors(projectors: ArrayLike, *, verbose: bool = False) -> Array:
    """An orthonormal basis for the range of each orthogonal projector of ``(m, N, N)``.

    >>> from_projectors([[[0.5, 0.5], [0.5, 0.5]]])[0, :, 0].round(3)
    array([0.707, 0.707])
    """
    source, parts, seen = SymmetricMatrices(projectors, "projectors"), [], set()
    with progress(verbose, "Finding bases", "matrices", source.m) as bar:
        for start, block in source:
            values, vectors = np.linalg.eigh(block)
            off = np.abs(values - (values > 0.5)).max(axis=1)
            if off.max() > ROUNDED:
                i = int(np.argmax(off > ROUNDED))
                raise ValueError(
                    f"Matrix {start + i} is not a projector: an eigenvalue is {off[i]:.3g} away "
                    "from both 0 and 1. For other symmetric matrices use from_symmetric."
                )
            seen |= set((values > 0.5).sum(axis=1).tolist())
            if len(seen) > 1 or 0 in seen:
                raise ValueError(f"The projectors need one rank above 0, not {sorted(seen)}.")
            parts.append(fix_signs(vectors[:, :, ::-1][:, :, : max(seen)]))
            bar.update(len(block))
    return np.concatenate(parts)
