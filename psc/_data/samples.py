"""What makes an array a data set: its shape, and samples that are frames."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from psc._data.arrays import as_finite, precision_note, spelled
from psc._data.labels import Labels, labels, reordered
from psc._data.lookalikes import advice_on_matrices
from psc._data.missing import MISSING, missing
from psc._kernels.polar import polar_rows
from psc._kernels.products import Array, adjoint

ROUNDED = 1e-2  # entries of y'y - I up to this are put down to rounding, and repaired
EXACT = 1e-13  # and up to this are left alone
_OTHER_ORDERS: dict[int, list[tuple[int, ...]]] = {  # of two or three axes, with MATLAB's first
    2: [(1, 0)],
    3: [(2, 0, 1), (0, 2, 1), (1, 0, 2), (1, 2, 0), (2, 1, 0)],
}


def data_shape(array: Any, name: str, given: Any) -> tuple[int, int, int]:
    """(m, N, k) of a data set, which the user passed as `given`."""
    shape, code = tuple(array.shape), spelled(given, name)
    if len(shape) not in (2, 3):
        cure = f"{code}.reshape{-1, *shape[-2:]}" if len(shape) > 3 else f"{code}[None]"
        raise ValueError(
            f"{name} must have shape (m, N, k), or (m, N) for k = 1, not {shape}. "
            f"Reshape your data, so that one axis counts the samples: {cure}"
        )
    m, N, k = _with_k(shape)
    if k > N:
        guess = (
            f"If the samples come last, pass {code}.transpose(2, 0, 1); otherwise {code}.mT. "
            "Sets or windows of raw vectors go through psc.frames.from_samples first."
        )
        raise ValueError(
            f"{name} has shape {shape}, read as (m, N, k), but k = {k} independent columns "
            f"do not fit in N = {N} dimensions. {transpose_hint(array, name, given) or guess}"
        )
    return m, N, k


def transpose_hint(array: Any, name: str, given: Any) -> str:
    """Name a transpose that would make the array's first few samples frames, if there is one."""
    code, order = spelled(given, name), _order_that_fits(array)
    if order is None:
        return ""
    hint = f"The axes look out of order: {code}.transpose{order} would fit."
    if array is given and code != name:
        hint += f" To leave it on disk, start from dask.array.from_array({name})."
    if len(order) == 2:
        hint += f" If it is one frame, pass {code}[None]."
    return hint


def _order_that_fits(array: Any) -> tuple[int, ...] | None:
    for order in _OTHER_ORDERS[len(array.shape)]:
        _, N, k = _with_k([array.shape[axis] for axis in order])
        if k > N or N * k > 1e7:
            continue
        first_few = [slice(None)] * len(order)
        first_few[order[0]] = slice(8)
        try:
            head = array[tuple(first_few)]
        except (TypeError, IndexError, AttributeError):  # it can be sliced by sample only
            return None
        if deviations(to_rows(np.asarray(head).transpose(order))).max() <= ROUNDED:
            return order
    return None


def _with_k(shape: Sequence[int]) -> tuple[int, int, int]:
    """(m, N, k), where a shape (m, N) means k = 1."""
    return shape[0], shape[1], shape[2] if len(shape) == 3 else 1


def to_rows(samples: Any) -> Array:
    """``(m, N, k)`` or ``(m, N)`` as contiguous ``(m, k, N)``, in double precision: y' for each."""
    samples = np.asarray(samples)
    rows = samples[:, None] if samples.ndim == 2 else samples.mT
    if samples.dtype.kind == "c":
        return np.conjugate(rows, dtype=complex, order="C")
    return np.ascontiguousarray(rows, float)


def deviations(rows: Array) -> Array:
    """The largest entry of |y'y - I| for each sample; NaN or inf if the sample has any."""
    m, k, _ = rows.shape
    with np.errstate(all="ignore"):
        gram = np.vecdot(rows[:, None], rows[:, :, None]) if k <= 3 else rows @ adjoint(rows)
        entries = np.abs(gram - np.eye(k)).reshape(m, -1)
        return entries.T.copy().max(axis=0)  # NumPy is slow when the innermost loop is short


class NotFramesError(ValueError):
    """The samples are too far from orthonormal."""


def checked_rows(samples: Array, first: int, name: str, rank_tol: float | None) -> Array:
    """The rows of a block of samples, with rounding repaired. An error names the first bad one.

    `first` is the index of the block's first sample. With a `rank_tol`, any sample of full rank
    is accepted, and replaced by its nearest frame.
    """
    rows, masked = to_rows(samples), np.ma.is_masked(samples)
    off = deviations(rows)
    if not masked and off.max() <= EXACT:
        return rows
    if not masked and off.max() <= ROUNDED:
        return np.ascontiguousarray(polar_rows(rows)[0])
    holes: Any = np.broadcast_to(missing(samples), samples.shape)
    hidden = holes.reshape(len(rows), -1).any(axis=1)
    unusable = hidden | ~np.isfinite(rows).all(axis=(1, 2))
    if unusable.any():
        index = int(unusable.argmax())
        if index:  # an earlier sample may have a fault of another kind
            checked_rows(samples[:index], first, name, rank_tol)
        fault = f"has {MISSING}; fill or drop it" if hidden[index] else "contains NaN or inf"
        raise ValueError(f"Sample {first + index} of {name} {fault}.")
    if rank_tol is not None:
        return _full_rank_polar(rows, first, name, rank_tol)
    if advice := advice_on_matrices(samples, name):
        raise ValueError(advice)
    index = int(np.argmin(off <= ROUNDED))
    raise NotFramesError(
        f"Sample {first + index} of {name} is not orthonormal: an entry of y'y - I is "
        f"{off[index]:.3g}, and at most {ROUNDED} is put down to rounding. "
        f"psc.orthonormalize({name}) gives the nearest frames."
    )


def _full_rank_polar(rows: Array, first: int, name: str, rank_tol: float) -> Array:
    """Polar factors of finite samples of any scale, which must have full rank."""
    size = np.abs(rows).max(axis=(1, 2), keepdims=True)
    u, sigma, vt = np.linalg.svd(rows / np.where(size > 0, size, 1), full_matrices=False)
    deficient = sigma[:, -1] <= rank_tol * sigma[:, 0]
    if deficient.any():
        fault = advice_on_matrices(adjoint(rows), name) or (
            f"Sample {first + deficient.argmax()} of {name} is rank-deficient: its "
            f"{rows.shape[1]} column(s) are zero or linearly dependent. Drop it, or lower k."
        )
        raise ValueError(fault + precision_note(rank_tol))
    return u @ vt


def as_alpha(alpha: Any, name: str, rows: Labels) -> Array:
    """One N x n frame, with its rows in the order of these labels."""
    array = as_finite(alpha, name)
    if array.ndim != 2 or array.shape[1] > array.shape[0]:
        raise ValueError(f"{name} must have shape (N, n) with n <= N, not {array.shape}.")
    array = reordered(array, 0, labels(alpha, 0), rows, name, "Y")
    try:
        return adjoint(checked_rows(array[None], 0, name, None)[0])
    except NotFramesError:
        raise ValueError(
            f"The columns of {name} are not orthonormal: an entry of {name}'{name} - I is "
            f"{deviations(to_rows(array[None]))[0]:.3g}. psc.orthonormalize([{name}])[0] is the "
            "nearest frame."
        ) from None
