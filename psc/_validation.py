"""The input rules, in one place."""

import os
from collections.abc import Sequence
from itertools import permutations
from math import prod
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import numpy as np
from scipy.sparse import issparse

from psc._linalg import RANK_TOL, Array, polar_rows

Seed = int | np.random.Generator | np.random.RandomState | None

ROUNDED = 1e-2  # entries of y'y - I up to this are put down to rounding, and repaired
EXACT = 1e-13  # and up to this are left alone


def as_real(data: Any, name: str) -> Array:
    """A non-empty array of real numbers, in its own dtype and with no copy if possible."""
    if issparse(data):
        raise TypeError(f"{name} is a sparse matrix; pass a dense one, {name}.toarray().")
    if np.ma.is_masked(data):
        raise ValueError(f"{name} has masked entries; fill them or drop those samples.")
    try:
        array = np.asarray(data)
    except ValueError as error:
        raise ValueError(f"{name} is ragged: its samples must all have one shape.") from error
    if array.dtype == object:
        try:
            array = np.array(array.tolist(), float)
        except (TypeError, ValueError) as error:
            raise TypeError(f"{name} is ragged or holds non-numeric values: {error}") from error
    check_contents(array, name)
    return array


def check_contents(array: Any, name: str) -> None:
    """Check what can be checked without reading the data."""
    if array.dtype.kind == "c":
        raise TypeError(f"{name} is complex; psc handles real frames only.")
    if array.dtype.kind not in "fiub":
        raise TypeError(f"{name} must hold numbers, not values of type {array.dtype}.")
    if 0 in array.shape:
        raise ValueError(f"{name} is empty: its shape is {array.shape}.")


def as_finite(data: Any, name: str) -> Array:
    """A float64 array with no NaN or inf."""
    array = as_real(data, name)
    require_memory(array.shape, name)
    array = array.astype(float, copy=False)
    if not np.isfinite(array).all():
        where = tuple(np.argwhere(~np.isfinite(array))[0].tolist())
        raise ValueError(f"{name} contains NaN or inf, first at index {where}.")
    return array


def rank_tolerance(data: Any) -> float:
    """The relative size of a singular value that may be only rounding in this data's dtype."""
    dtype = (
        data.dtype if isinstance(getattr(data, "dtype", None), np.dtype) else np.asarray(data).dtype
    )
    return max(RANK_TOL, 2 * float(np.finfo(dtype).eps)) if dtype.kind == "f" else RANK_TOL


def data_shape(array: Any, name: str) -> tuple[int, int, int]:
    """(m, N, k) of a data set."""
    if array.ndim not in (2, 3):
        raise ValueError(
            f"{name} must have shape (m, N, k), or (m, N) for k = 1, not {array.shape}. "
            f"For a single sample, pass {name}[None]."
        )
    m, N, k = (*array.shape, 1)[:3]
    if k > N:
        raise ValueError(
            f"{name} has shape {array.shape}, read as (m, N, k), but k = {k} independent columns "
            f"do not fit in N = {N} dimensions. "
            + (
                transpose_hint(array, name)
                or f"From (N, k, m) use {name}.transpose(2, 0, 1); "
                f"from (m, k, N) use {name}.transpose(0, 2, 1)."
            )
        )
    return m, N, k


def transpose_hint(array: Any, name: str) -> str:
    """Name a transpose that would make the array's first few samples frames, if there is one."""
    orders = list(permutations(range(array.ndim)))[1:]
    for order in sorted(orders, key=lambda order: order != (2, 0, 1)):  # MATLAB's first
        head = array.transpose(order)[:8]
        N, k = (*head.shape, 1)[1:3]
        if k <= N and N * k <= 1e7:
            rows = to_rows(head)
            if deviations(rows).max() <= ROUNDED:
                single = f" If it is one frame, pass {name}[None]." if array.ndim == 2 else ""
                return f"The axes look out of order: {name}.transpose{order} would fit.{single}"
    return ""


def to_rows(samples: Any) -> Array:
    """``(m, N, k)`` or ``(m, N)`` as contiguous float64 ``(m, k, N)``: one row to a column."""
    samples = np.asarray(samples)
    return np.ascontiguousarray(samples[:, None] if samples.ndim == 2 else samples.mT, float)


def deviations(rows: Array) -> Array:
    """The largest entry of |y'y - I| for each sample; NaN or inf if the sample has any."""
    m, k, _ = rows.shape
    with np.errstate(all="ignore"):
        gram = np.vecdot(rows[:, None], rows[:, :, None]) if k <= 3 else rows @ rows.mT
        return np.abs(gram - np.eye(k)).reshape(m, -1).T.copy().max(axis=0)


class NotFramesError(ValueError):
    """The samples are too far from orthonormal."""


def nearest_frames(
    rows: Array, first: int = 0, name: str = "Y", rank_tol: float | None = None
) -> Array:
    """Check a block of samples and repair rounding. Returns `rows` itself if it needs no repair.

    `first` is the index of the block's first sample. With a `rank_tol`, any sample of full rank
    is accepted, and replaced by its nearest frame.
    """
    off = deviations(rows)
    worst = off.max()
    if worst <= EXACT:
        return rows
    if worst <= ROUNDED:
        return np.ascontiguousarray(polar_rows(rows)[0])
    finite = np.isfinite(rows).all(axis=(1, 2))
    if not finite.all():
        raise ValueError(f"Sample {first + finite.argmin()} of {name} contains NaN or inf.")
    if rank_tol is not None:
        return full_rank_polar(rows, first, name, rank_tol)
    index = int(np.argmin(off <= ROUNDED))
    raise NotFramesError(
        f"Sample {first + index} of {name} is not orthonormal: an entry of y'y - I is "
        f"{off[index]:.3g}, and at most {ROUNDED} is put down to rounding. "
        f"psc.orthonormalize({name}) gives the nearest frames."
    )


def full_rank_polar(rows: Array, first: int, name: str, rank_tol: float) -> Array:
    """Polar factors of finite samples of any scale, which must have full rank."""
    size = np.abs(rows).max(axis=(1, 2), keepdims=True)
    u, sigma, vt = np.linalg.svd(rows / np.where(size > 0, size, 1), full_matrices=False)
    deficient = sigma[:, -1] <= rank_tol * sigma[:, 0]
    if deficient.any():
        raise ValueError(
            f"Sample {first + deficient.argmax()} of {name} is rank-deficient: its "
            f"{rows.shape[1]} column(s) are zero or linearly dependent. Drop it, or lower k."
        )
    return u @ vt


def as_alpha(alpha: Any, name: str = "alpha") -> Array:
    """One N x n frame."""
    array = as_finite(alpha, name)
    if array.ndim != 2 or array.shape[1] > array.shape[0]:
        raise ValueError(f"{name} must have shape (N, n) with n <= N, not {array.shape}.")
    try:
        return nearest_frames(to_rows(array[None]))[0].T
    except NotFramesError:
        raise ValueError(
            f"The columns of {name} are not orthonormal: an entry of {name}'{name} - I is "
            f"{deviations(array.T[None])[0]:.3g}. psc.orthonormalize([{name}])[0] is the nearest "
            "frame."
        ) from None


def check_integer(value: Any, name: str, low: int, high: int | None = None, why: str = "") -> int:
    allowed = f"of at least {low}" if high is None else f"from {low} to {high}"
    message = f"{name} must be an integer {allowed}{why}, not {value!r}."
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise _NotAnInteger(message)
    if int(value) < low or (high is not None and int(value) > high):
        raise ValueError(message)
    return int(value)


class _NotAnInteger(TypeError, ValueError):
    """Caught as either, like scikit-learn's parameter errors."""


def check_number(
    value: Any, name: str, low: float, high: float = np.inf, *, strict: bool = False
) -> float:
    """A finite number from `low` (left out if `strict`) to `high`."""
    number = float(value) if isinstance(value, Real) and not isinstance(value, bool) else np.nan
    if not (np.isfinite(number) and low <= number <= high) or (strict and number == low):
        allowed = f"above {low}" if strict else f"of at least {low}"
        allowed += f" and at most {high}" if high < np.inf else ""
        raise ValueError(f"{name} must be a finite number {allowed}, not {value!r}.")
    return number


def check_choice(value: Any, name: str, choices: Sequence[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}.")


def as_generator(random_state: Seed) -> np.random.Generator:
    if isinstance(random_state, np.random.RandomState):
        return np.random.default_rng(random_state.randint(2**31, size=4))
    if random_state is not None and not isinstance(random_state, np.random.Generator):
        check_integer(random_state, "random_state", 0, why=", a NumPy Generator or None")
    return np.random.default_rng(random_state)


def require_memory(shape: Sequence[int], what: str) -> None:
    """Refuse at once a float64 array larger than the machine's (or the container's) memory."""
    needed = 8 * prod(map(int, shape))
    if needed < 2**28 or not hasattr(os, "sysconf"):  # Windows refuses the allocation itself
        return
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    container = Path("/sys/fs/cgroup/memory.max")
    if container.is_file() and (limit := container.read_text().strip()).isdigit():
        memory = min(memory, int(limit))
    if needed > memory:
        raise MemoryError(
            f"{what}, of shape {tuple(shape)}, needs {needed / 1e9:,.1f} GB, and there are "
            f"{memory / 1e9:.1f} GB of memory. Work on fewer samples at a time."
        )
