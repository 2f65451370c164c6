"""Frames from sets of samples."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from psc._data.alignment import Alignment
from psc._data.arguments import check_integer
from psc._data.arrays import (
    as_array,
    as_finite,
    as_numbers,
    as_samples,
    as_sliceable,
    precision_note,
    rank_tolerance,
    refuse_containers,
)
from psc._data.feedback import progress
from psc._data.memory import explaining_memory
from psc._data.tables import groups, has_words, is_table, spelt_once
from psc._kernels.bases import fix_signs
from psc._kernels.products import Array

_ROUNDING = 1e-14  # what centring can leave behind in double precision, relative to the entries


@explaining_memory()
def from_samples(sets: Any, k: int, *, center: bool = False, verbose: bool = False) -> Array:
    """The k leading singular vectors of each set, an array or table ``(count, N)``.

    `sets` is a sequence, a MATLAB cell array, a mapping, or a table's groupby, whose key columns
    are left out. Counts may differ. Labelled coordinates are matched by name, and images,
    ``(count, height, width)``, are flattened. `center` first removes each set's mean, and
    `verbose` shows a progress bar.

    The frames follow the order of `sets`. For a groupby of polars or Arrow, which has no order
    unless it maintains one, they follow the sorted keys.

    >>> from_samples([[[3, 0], [-2, 0]], [[0, 1]]], k=1)[:, :, 0] + 0
    array([[1., 0.],
           [0., 1.]])
    """
    k = check_integer(k, "k", 1)
    result: list[Array] = []
    alignment, labelled = Alignment(), _labelled(sets)
    with progress(verbose, "Making frames", "sets") as bar:
        for label, members in labelled:
            given = _numbers(members, label, labelled)
            if given.ndim < 2:
                raise ValueError(
                    f"{label} must have shape (count, N), not {given.shape}. "
                    "For a single set, pass [sets]."
                )
            array = alignment.aligned(as_finite(given, label), members, label, first_axis=1)
            array = array.reshape(len(array), -1)
            if result and array.shape[1] != len(result[0]):
                raise ValueError(f"{label} has N = {array.shape[1]}, not {len(result[0])}.")
            _check_count(len(array), k, center, label)
            size = np.abs(array).max()
            if center:
                array = array - array.mean(axis=0)
            result.append(leading_frame(array, k, rank_tolerance(given), size, label))
            bar.update()
    if not result:
        raise ValueError("sets is empty.")
    return np.array(result)


def _labelled(sets: Any) -> Iterator[tuple[str, Any]]:
    """Each set, with what to call it in an error."""
    named = spelt_once(sets.items()) if isinstance(sets, Mapping) else groups(sets)
    if named is not None:
        plain = ((key.item() if isinstance(key, np.generic) else key, s) for key, s in named)
        return ((f"Group {key!r}", members) for key, members in plain)
    refuse_containers(sets, "sets")
    if is_table(sets):
        raise TypeError(
            "sets is one table. Group its rows, with sets.groupby(column) in pandas or "
            "sets.group_by(column) in polars and Arrow; or pass [sets] for a single set."
        )
    if hasattr(sets, "shape") and len(sets.shape) > 1 and not isinstance(sets, np.ndarray):
        stored = as_sliceable(sets, "sets")
        return (
            (f"Set {i}", as_array(stored[i : i + 1], "sets")[0]) for i in range(stored.shape[0])
        )
    return ((f"Set {i}", s) for i, s in enumerate(as_samples(sets, "sets")))


def _numbers(members: Any, label: str, later: Iterator[tuple[str, Any]]) -> Array:
    """One set. A stray word makes a column text in every group, so blame the group that has it."""
    try:
        return as_numbers(members, label)
    except TypeError as error:
        fault = error
    if is_table(members) and not has_words(members):
        for other_label, other in later:
            if has_words(other):
                as_numbers(other, other_label)
    raise fault


def _check_count(count: int, k: int, center: bool, label: str) -> None:
    if (most := count - 1 if center else count) < k:
        raise ValueError(
            f"{label} spans only {most} dimensions at most, too few for k = {k}, as it has {count} "
            "member(s). Leave out the short sets. pandas's rolling(size) starts with some, so pass "
            "[s for s in sets if len(s) == size]."
        )


def leading_frame(members: Array, k: int, tolerance: float, size: float, label: str) -> Array:
    """The k leading singular vectors, where `tolerance` times `size` is one entry's rounding."""
    vectors, sigma, _ = np.linalg.svd(members.T, full_matrices=False)
    rank = int((sigma > tolerance * size * np.sqrt(max(members.shape))).sum())
    if rank < k:
        note = precision_note(tolerance)
        if len(sigma) >= k and sigma[k - 1] > max(tolerance * sigma[0], _ROUNDING * size):
            note = f" The rest is lost beside an entry of {size:.1e}: remove that offset.{note}"
        raise ValueError(f"{label} spans only {rank} dimensions, too few for k = {k}.{note}")
    if k < rank and sigma[k - 1] - sigma[k] <= 1e-12 * sigma[0]:
        raise ValueError(f"{label} has equal singular values {k} and {k + 1}. Choose another k.")
    return fix_signs(vectors[:, :k])
