"""Complex lines from planar shapes."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from psc._data.arrays import as_finite, as_numbers, precision_note, rank_tolerance, spelled
from psc._data.memory import explaining_memory
from psc._kernels.products import Array


@explaining_memory()
def from_shapes(landmarks: ArrayLike) -> Array:
    """Each shape's complex line, ``(m, N, 1)``, from N landmarks in the plane, ``(m, N, 2)``.

    A point (x, y) becomes x + iy, and each shape is centred and scaled to length 1. Turning a
    shape then multiplies its frame by a phase, which is a change of basis (Kendall, 1984). A
    mirror image is another shape. Landmark j must mean the same place on every shape.
    Landmarks that are complex already, ``(m, N)``, are taken too.

    >>> from_shapes([[[0, 0], [0, 2]]])[0, :, 0].round(3) + 0
    array([0.-0.707j, 0.+0.707j])
    """
    given = as_numbers(landmarks, "landmarks")
    points = as_finite(given, "landmarks")
    if points.ndim == 3 and points.shape[2] == 2 and not np.iscomplexobj(points):
        points = points[:, :, 0] + 1j * points[:, :, 1]
    elif points.ndim != 2 or not np.iscomplexobj(points):
        cure = _cure(points.shape, spelled(landmarks, "landmarks"))
        raise ValueError(
            "landmarks must be real, of shape (m, N, 2), or complex, of shape (m, N), not "
            f"{given.dtype} of shape {points.shape}. The shapes must be planar: of landmarks in "
            f"space, keep two coordinates.{cure}"
        )
    centred = points - points.mean(axis=1, keepdims=True)
    size = np.abs(centred).max(axis=1)
    collapsed = size <= rank_tolerance(given) * np.abs(points).max(axis=1)
    if collapsed.any():
        note = precision_note(rank_tolerance(given))
        raise ValueError(
            f"All the landmarks of shape {collapsed.argmax()} coincide. Drop it.{note}"
        )
    centred /= size[:, None]
    return (centred / np.linalg.norm(centred, axis=1, keepdims=True))[:, :, None]


def _cure(shape: tuple[int, ...], code: str) -> str:
    """How to lay out an array of this shape, if it could hold planar shapes."""
    if len(shape) == 2 and shape[1] == 2:
        return f" For a single shape, pass {code}[None]."
    if len(shape) == 2 and shape[1] % 2 == 0:
        return (
            " If each row is a shape that runs x, y, x, y and so on, with no z, pass "
            f"{code}.reshape(-1, {shape[1] // 2}, 2)."
        )
    if len(shape) == 3 and shape[1] == 2:
        return f" From (m, 2, N) use {code}.mT; from (N, 2, m), {code}.transpose(2, 0, 1)."
    if len(shape) > 3 and shape[-1] == 2:
        return f" For one axis of shapes, pass {code}.reshape(-1, {shape[-2]}, 2)."
    return ""
