"""Input that has the shape of a data set, and is something else: matrices, or one sample."""

from math import isqrt
from typing import Any

import numpy as np

from psc._data.arrays import spelled, working_type
from psc._kernels.features import diagonals
from psc._kernels.products import Array, adjoint

_LOOKED_AT = 8  # samples
_CLOSE = 1e-5  # relative; single precision is well within it
_OFF_DIAGONAL = 0.05  # a projector with less than this may be a coincidence


def refuse_one_sample(array: Any, sample: tuple[int, ...], name: str, given: Any) -> None:
    """Refuse an array that has the shape of one `sample`, where a stack of them is wanted."""
    shape, as_vector = tuple(array.shape), sample[:1] if sample[1:] == (1,) else sample
    if shape in (sample, as_vector) and shape != (1, 1):  # that is also a stack of one
        raise ValueError(
            f"{name} has shape {shape}, which is that of one sample. Reshape your data, so that "
            f"the first axis counts the samples: pass {spelled(given, name)}[None]"
        )


def advice_on_matrices(samples: Any, name: str) -> str:
    """What to say if these samples look like symmetric matrices, whole or as features."""
    _, N, *k = samples.shape
    with np.errstate(all="ignore"):  # NaN and inf make every test fail, and are reported elsewhere
        if k == [N] and N > 1:
            return _advice_on_squares(_head(samples), name)
        if not k and samples.dtype.kind != "c":
            return _advice_on_features(samples, name)
    return ""


def _head(samples: Any) -> Array:
    return np.asarray(samples[:_LOOKED_AT], working_type(samples.dtype))


def _advice_on_squares(head: Array, name: str) -> str:
    """As a basis, a symmetric matrix would be singular, or would span everything."""
    N, scaled = head.shape[1], head / np.abs(head).max(axis=(1, 2), keepdims=True)
    if not _agree(scaled, adjoint(scaled)):
        return ""
    if _agree(scaled @ head, scaled):
        cure = "These are projectors: psc.frames.from_projectors gives a basis for each."
    else:
        cure = (
            "If they are covariances or the like, psc.frames.from_symmetric gives the k leading "
            "eigenvectors of each."
        )
    return f"{name} holds symmetric {N} x {N} matrices, which are not bases of subspaces. {cure}"


def _advice_on_features(samples: Any, name: str) -> str:
    """The rows may list the entries of projectors, as GrassmannPSC's vector output does."""
    width = samples.shape[1]
    for n in (isqrt(2 * width), isqrt(width)):  # the sides of a real, and of a complex projector
        if width in (n * (n + 1) // 2, n * n) and _list_projectors(_head(samples), n):
            return (
                f"{name} seems to hold the entries of {n} x {n} projectors, as output='vector' "
                "gives them, and not directions. If so, their Euclidean distance is the projector "
                "distance: use sklearn.metrics.pairwise_distances, or ask for output='basis'."
            )
    return ""


def _agree(a: Array, b: Array) -> bool:
    return bool(np.abs(a - b).max() <= _CLOSE)


def _list_projectors(rows: Array, n: int) -> bool:
    """Each has its squared norm for a trace, as a projector does.

    Three must differ and not be diagonal, so that it is no coincidence.
    """
    diagonal, squared_norm = diagonals(rows, n), np.vecdot(rows, rows)
    if not _agree(diagonal.sum(axis=1) / squared_norm, np.ones(len(rows))):
        return False
    off_diagonal = squared_norm - np.vecdot(diagonal, diagonal)
    return len(np.unique(diagonal[off_diagonal > _OFF_DIAGONAL**2], axis=0)) >= 3
