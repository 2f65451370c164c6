"""Random inputs that several exercises share."""

from typing import Any

import numpy as np
from numpy.random import Generator

from psc._data.samples import ROUNDED
from psc._kernels.products import Array
from psc.course.exercises.kinds import attempted
from psc.datasets import noisy_frames, uniform_frames

ONE_MATRIX = (
    "psc.orthonormalize(M) takes a lone matrix for a data set, and scales its rows. "
    "For its polar factor, write psc.orthonormalize([M])[0]."
)


def frame(rng: Generator, N: int, k: int) -> Array:
    return uniform_frames(1, N, k, random_state=rng)[0]


def sizes(rng: Generator) -> tuple[int, int, int]:
    """N > n > k > 1, so that a transposed or misplaced factor shows."""
    k, n, N = np.cumsum(rng.integers([2, 1, 2], [4, 4, 5])).tolist()
    return N, n, k


def alpha_and_data(rng: Generator) -> tuple[Array, Array]:
    return noisy_frames(int(rng.integers(13, 20)), *sizes(rng), 0.6, random_state=rng)[::-1]


def data_and_n(rng: Generator) -> tuple[Array, int]:
    alpha, Y = alpha_and_data(rng)
    return Y, alpha.shape[1]


def two_frames(rng: Generator) -> tuple[Array, Array]:
    N, _, k = sizes(rng)
    return frame(rng, N, k), frame(rng, N, k)


def two_unit_vectors(rng: Generator) -> tuple[Array, Array]:
    return frame(rng, 5, 1)[:, 0], frame(rng, 5, 1)[:, 0]


def gram_schmidt(b: Array) -> Array:
    q, r = np.linalg.qr(b)
    return q * np.sign(np.diagonal(r, axis1=-2, axis2=-1))[..., None, :]


def unit_rows(matrix: Array) -> Array:
    """What `psc.orthonormalize` makes of one matrix, which it takes for a data set of vectors."""
    return matrix / np.linalg.norm(matrix, axis=1, keepdims=True)


def frame_fault(answer: Any, shape: tuple[int, ...]) -> str | None:
    """Why an answer is not a frame, or a stack of frames, of this shape."""
    array = np.asarray(attempted(answer), float)
    if array.shape != shape:
        return f"The shape should be {shape}, and yours is {array.shape}."
    array = array[:, None] if array.ndim == 1 else array
    if not np.allclose(array.mT @ array, np.eye(array.shape[-1]), atol=ROUNDED):
        return "That is not a frame: each column needs length 1, at right angles to the others."
    return None


def unit_rows_fault(answer: Any) -> str | None:
    """Why an answer is not some points of the ordinary sphere."""
    array = np.asarray(answer, float)
    if array.ndim != 2 or array.shape[1] != 3:
        return f"Give an array of shape (m, 3), not {array.shape}."
    if not np.allclose(np.linalg.norm(array, axis=1), 1, atol=ROUNDED):
        return "Each row needs length 1. psc.orthonormalize will see to that."
    return None
