"""The arguments `a` and `b` of a distance: single frames, or stacks of them that broadcast."""

from typing import Any

import numpy as np

from psc._data.alignment import Alignment
from psc._data.arrays import as_numbers, as_samples, spelled
from psc._data.labels import dimensions, labels, reordered
from psc._data.lookalikes import advice_on_matrices
from psc._data.memory import require_memory
from psc._data.reading import all_frames, read
from psc._data.samples import ROUNDED, deviations, to_rows
from psc._kernels.products import Array


def read_pair(a: Any, b: Any, bases: bool) -> tuple[Array, Array]:
    """Both as frames ``(..., N, k)``, with `b` matched to the labels of `a`."""
    a, b = as_samples(a, "a"), as_samples(b, "b")
    first, second = as_numbers(a, "a", bases=bases), as_numbers(b, "b", bases=bases)
    if first.ndim == second.ndim and dimensions(a)[:-1] != dimensions(b)[:-1]:
        alignment = Alignment("a")
        alignment.transposed(first, a, "a")
        second, b = alignment.transposed(second, b, "b")
    if bases:
        _refuse_vectors({"a": first, "b": second})
    first, second = _frames(first, a, "a", bases), _frames(second, b, "b", bases)
    if first.shape[-2] != second.shape[-2]:
        check_same_space(first, second)
    for axis in range(second.ndim - 1 if bases else second.ndim):  # spans pair no columns
        axis_of_a = axis + first.ndim - second.ndim  # from the end, as in broadcasting
        if axis_of_a >= 0 and first.shape[axis_of_a] == second.shape[axis]:
            second = reordered(second, axis, labels(b, axis), labels(a, axis_of_a), "b", "a")
    stacks = np.broadcast_shapes(first.shape[:-1], second.shape[:-1])
    require_memory((*stacks, max(first.shape[-1], second.shape[-1])), "The pairs")
    return first, second


def check_same_space(a: Array, b: Array) -> None:
    if a.shape[-2:] != b.shape[-2:]:
        other = " principal_angles takes unequal k." if a.shape[-2] == b.shape[-2] else ""
        raise ValueError(
            f"Both must have the same (N, k), not {a.shape[-2:]} and {b.shape[-2:]}.{other}"
        )


def _frames(array: Array, given: Any, name: str, bases: bool) -> Array:
    array = array.reshape(-1, 1) if array.ndim < 2 else array
    try:
        data = read(array.reshape(-1, *array.shape[-2:]), name, bases=bases, to_hold=True)
    except ValueError as error:
        if array.ndim > 2:
            raise
        raise ValueError(
            f"{name} was read as one N x k matrix; for m vectors pass "
            f"{spelled(given, name)}[:, :, None]. {error}"
        ) from None
    return np.reshape(all_frames(data), array.shape)


def _refuse_vectors(arrays: dict[str, Array]) -> None:
    """Refuse to read a data set ``(m, N)``, such as `transform` returns, as one basis."""
    if any(map(_is_a_frame, arrays.values())):  # that settles what the other is
        return
    doubtful = {name: array for name, array in arrays.items() if _has_unit_rows(array)}
    for name, array in arrays.items():
        if array.ndim == 2 and (advice := advice_on_matrices(array, name)):
            raise ValueError(advice)
        if name in doubtful and (array.shape[1] > 1 or len(doubtful) == 2):
            m, N = array.shape
            raise ValueError(
                f"Each row of {name} is a unit vector, so it may be {m} samples or one {m} x {N} "
                f"basis. For samples, pass np.asarray({name})[:, :, None]; for one basis, "
                f"psc.orthonormalize([{name}])[0]."
            )


def _is_a_frame(array: Array) -> bool:
    is_tall = array.ndim == 2 and len(array) >= len(array.T)
    return is_tall and bool(deviations(to_rows(array[None]))[0] <= ROUNDED)


def _has_unit_rows(array: Array) -> bool:
    return array.ndim == 2 and bool(deviations(to_rows(array)).max() <= ROUNDED)
