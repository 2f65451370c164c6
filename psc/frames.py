"""From raw data to frames: symmetric matrices, sets of samples, video and projectors.

Each function returns ``(m, N, k)``. The data fixes each frame's span, but its columns only up to
sign (or rotation, where values tie), so compare the results as subspaces.
"""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from psc import _validation as rules
from psc._linalg import Array, fix_signs
from psc._video import read_video

__all__ = ["from_projectors", "from_samples", "from_symmetric", "from_video", "read_video"]


def from_symmetric(matrices: ArrayLike, k: int) -> Array:
    """The eigenvectors of the k largest (not largest in size) eigenvalues of ``(m, N, N)``.

    >>> from_symmetric([[[1, 0], [0, 3]]], k=1)[0, :, 0]
    array([0., 1.])
    """
    values, vectors = _eigenpairs(matrices, "matrices")
    k = rules.check_integer(k, "k", 1, values.shape[1])
    gaps = -np.diff(values, append=-np.inf)[:, k - 1]
    tied = gaps <= rules.rank_tolerance(matrices) * np.abs(values).max(axis=1)
    if tied.any():
        raise ValueError(
            f"Eigenvalues {k} and {k + 1} of matrix {tied.argmax()} are equal, so it has no "
            f"one leading {k}-dimensional subspace. Choose another k."
        )
    return fix_signs(vectors[:, :, :k])


def from_projectors(projectors: ArrayLike) -> Array:
    """An orthonormal basis for the range of each orthogonal projector of ``(m, N, N)``.

    >>> from_projectors([[[0.5, 0.5], [0.5, 0.5]]])[0, :, 0].round(3)
    array([0.707, 0.707])
    """
    values, vectors = _eigenpairs(projectors, "projectors")
    off = np.abs(values - (values > 0.5)).max(axis=1)
    if off.max() > rules.ROUNDED:
        raise ValueError(
            f"Matrix {off.argmax()} is not a projector: an eigenvalue is {off.max():.3g} away "
            "from both 0 and 1. For other symmetric matrices use from_symmetric."
        )
    ranks = (values > 0.5).sum(axis=1)
    if ranks.min() != ranks.max() or ranks[0] == 0:
        raise ValueError(f"The projectors need one rank above 0, not {np.unique(ranks).tolist()}.")
    return fix_signs(vectors[:, :, : ranks[0]])


def from_samples(sets: Iterable[ArrayLike], k: int, *, center: bool = False) -> Array:
    """The k leading singular vectors of each set, an array ``(count, N)``; counts may differ.

    Images, ``(count, height, width)``, are flattened. `center` first removes each set's mean.

    >>> from_samples([[[3, 0], [-2, 0]], [[0, 1]]], k=1)[:, :, 0] + 0
    array([[1., 0.],
           [0., 1.]])
    """
    k = rules.check_integer(k, "k", 1)
    result: list[Array] = []
    for index, members in enumerate(sets):
        array = rules.as_finite(members, f"Set {index}")
        if array.ndim < 2:
            raise ValueError(f"Set {index} must have shape (count, N), not {array.shape}.")
        array = array.reshape(len(array), -1)
        if result and array.shape[1] != len(result[0]):
            raise ValueError(f"Set {index} has N = {array.shape[1]}, not {len(result[0])}.")
        mean = array.mean(axis=0) if center else 0
        result.append(
            _leading(
                array - mean, k, rules.rank_tolerance(members) * np.abs(array).max(), f"Set {index}"
            )
        )
    if not result:
        raise ValueError("sets is empty.")
    return np.array(result)


def from_video(video: ArrayLike, k: int = 4, *, window: int = 8, step: int = 4) -> Array:
    """One frame for each clip of a grey video ``(T, height, width)``, as in the paper.

    The mean image is removed, a clip of `window` images starts every `step` images, and its k
    leading singular vectors are its frame. N is height times width.
    """
    images = rules.as_finite(video, "video")
    if images.ndim != 3:
        raise ValueError(
            f"video must be grey, of shape (T, height, width), not {images.shape}. "
            "For colour, average over the channels."
        )
    window = rules.check_integer(window, "window", 1)
    k = rules.check_integer(k, "k", 1, window, " (the window)")
    starts = range(0, len(images) - window + 1, rules.check_integer(step, "step", 1))
    if not starts:
        raise ValueError(f"The video is too short: {len(images)} images, for clips of {window}.")
    pixels = images.reshape(len(images), -1)
    rules.require_memory((len(starts), pixels.shape[1], k), "The clips' frames")
    mean, noise = pixels.mean(axis=0), rules.rank_tolerance(video) * np.abs(pixels).max()
    return np.array(
        [
            _leading(pixels[t : t + window] - mean, k, noise, f"The clip at image {t}")
            for t in starts
        ]
    )


def _leading(members: Array, k: int, noise: float, label: str) -> Array:
    vectors, sigma, _ = np.linalg.svd(members.T, full_matrices=False)
    noise *= np.sqrt(max(members.shape))  # from one entry's rounding to a singular value's
    rank = int((sigma > noise).sum())
    if rank < k:
        raise ValueError(f"{label} spans only {rank} dimensions, too few for k = {k}.")
    if k < rank and sigma[k - 1] - sigma[k] <= 1e-12 * sigma[0]:
        raise ValueError(f"{label} has equal singular values {k} and {k + 1}. Choose another k.")
    return fix_signs(vectors[:, :k])


def _eigenpairs(matrices: ArrayLike, name: str) -> tuple[Array, Array]:
    array = rules.as_finite(matrices, name)
    if array.ndim != 3 or array.shape[1] != array.shape[2]:
        hint = ""
        if array.ndim == 3 and array.shape[0] == array.shape[1]:
            hint = f" {name}.transpose(2, 0, 1) would fit."
        raise ValueError(f"{name} must have shape (m, N, N), not {array.shape}.{hint}")
    skew = np.abs(array - array.mT).max(axis=(1, 2))
    uneven = skew > 1e-5 * np.abs(array).max(axis=(1, 2))
    if uneven.any():
        index = uneven.argmax()
        raise ValueError(f"Matrix {index} is not symmetric: a and a' differ by {skew[index]:.3g}.")
    values, vectors = np.linalg.eigh((array + array.mT) / 2)
    return values[:, ::-1], vectors[:, :, ::-1]
