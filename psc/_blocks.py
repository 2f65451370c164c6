"""A data set as a sequence of blocks: the one seam between the mathematics and the storage.

The mathematics is written as functions of one block of *rows*: an array ``(b, k, N)`` holding
the transposes of b samples. `Blocks` applies such a function to each block, and adds up or
lines up the results. It alone knows whether the data is in memory, on disk or in Dask.
"""

import mmap
import sys
from collections.abc import Callable, Iterable
from copy import copy
from functools import partial, reduce
from typing import Any, Self

import numpy as np

from psc import _validation as rules
from psc._linalg import Array

_CACHE_BYTES = 3_500_000  # a block this small is still in cache for its second product
_MAX_BLOCK_BYTES = 16_000_000
_MAX_COPY_BYTES = 1_000_000_000  # a larger array is read in place, like a file


class Blocks:
    """Checked frames held in memory, as `rows` of shape ``(m, k, N)``."""

    rows: Array | None = None
    flat = False  # whether the user's array was (m, N)

    def __init__(self, rows: Array) -> None:
        self.rows = rows
        self.m, self.k, self.N = rows.shape

    def map(self, function: Callable[..., Any], *args: Any) -> Iterable[Any]:
        """``function(block, *args)`` for each block in turn."""
        assert self.rows is not None
        step = samples_per_block(self.N, self.k)
        return (function(self.rows[i : i + step], *args) for i in range(0, self.m, step))

    def total(self, function: Callable[..., Any], *args: Any) -> Any:
        """The sum over blocks, of an array or of each member of a tuple."""
        return reduce(add, self.map(function, *args))

    def gather(self, function: Callable[..., Array], *args: Any) -> Array:
        """One result for each sample, in order."""
        result, start = np.empty(0), 0
        for part in self.map(function, *args):
            if start == 0:
                result = np.empty((self.m, *part.shape[1:]), part.dtype)
            result[start : start + len(part)] = part
            start += len(part)
        return result

    def loaded(self) -> "Blocks":
        """The same samples, in memory."""
        return Blocks(self.gather(np.asarray)) if self.rows is None else self

    def select(self, mask: Array) -> "Blocks":
        """The samples where `mask` is true."""
        assert self.rows is not None
        return self if mask.all() else Blocks(self.rows[mask])


class StoredBlocks(Blocks):
    """Frames that stay where they are, and are read afresh, block by block, on each pass."""

    def __init__(self, array: Any, name: str, rank_tol: float | None) -> None:
        self.m, self.N, self.k = rules.data_shape(array, name)
        rules.require_memory((self.m, 2), f"The bookkeeping for {name}")
        self.pieces = self._split(array)  # (start, stop, the unread samples between them)
        self.mask: Array | None = None
        self.repair: Callable[..., Array] | None = partial(
            rules.nearest_frames, name=name, rank_tol=rank_tol
        )
        exact = list(self._run(partial(_is_exact, self.repair), self._jobs()))
        if all(exact):
            self.repair = None

    def _split(self, array: Any) -> list[tuple[int, int, Any]]:
        step = samples_per_block(self.N, self.k)
        return [(i, min(i + step, self.m), array[i : i + step]) for i in range(0, self.m, step)]

    def _run(self, task: Callable[..., Any], jobs: list[Any], *args: Any) -> Iterable[Any]:
        return (task(*job, *args) for job in jobs)

    def _jobs(self) -> list[tuple[Any, int, Array | None]]:
        jobs = [
            (samples, start, None if self.mask is None else self.mask[start:stop])
            for start, stop, samples in self.pieces
        ]
        return [job for job in jobs if job[2] is None or job[2].any()]

    def _task(self, function: Callable[..., Any]) -> Callable[..., Any]:
        return partial(_read_and_apply, self.repair, function)

    def map(self, function: Callable[..., Any], *args: Any) -> Iterable[Any]:
        return self._run(self._task(function), self._jobs(), *args)

    def select(self, mask: Array) -> Self:
        chosen = copy(self)
        chosen.m = int(mask.sum())
        chosen.mask = np.ones(self.m, bool) if self.mask is None else self.mask.copy()
        chosen.mask[chosen.mask.copy()] = mask
        return self if mask.all() else chosen


def _is_exact(repair: Callable[..., Array], samples: Any, start: int, _: None) -> bool:
    rows = rules.to_rows(samples)
    return repair(rows, start) is rows


def _read_and_apply(
    repair: Callable[..., Array] | None,
    function: Callable[..., Any],
    samples: Any,
    start: int,
    mask: Array | None,
    *args: Any,
) -> Any:
    rows = rules.to_rows(samples)
    rows = rows if repair is None else repair(rows, start)
    return function(rows if mask is None else rows[mask], *args)


def add(a: Any, b: Any) -> Any:
    return tuple(map(add, a, b)) if isinstance(a, tuple) else a + b


def samples_per_block(N: int, k: int) -> int:
    """Small enough for the cache, unless that leaves too few rows for a fast product."""
    size = min(max(_CACHE_BYTES, 500 * 8 * N), _MAX_BLOCK_BYTES)
    return max(1, size // (8 * N * k))


def read(data: Any, name: str = "Y", *, bases: bool = False) -> Blocks:
    """Check a user's data set. With `bases`, accept any full-rank samples."""
    dask = sys.modules.get("dask.array")
    lazy = dask is not None and isinstance(data, dask.Array)
    array = data if lazy else rules.as_real(data, name)
    rank_tol = rules.rank_tolerance(array) if bases else None
    try:
        if lazy:
            from psc._dask import DaskBlocks

            blocks: Blocks = DaskBlocks(array, name, rank_tol)
        elif _is_mapped(array) or 8 * array.size > _MAX_COPY_BYTES:
            blocks = StoredBlocks(array, name, rank_tol)
        else:
            rules.data_shape(array, name)
            blocks = Blocks(rules.nearest_frames(rules.to_rows(array), 0, name, rank_tol))
    except rules.NotFramesError as error:
        raise ValueError(f"{error} {rules.transpose_hint(array, name)}".strip()) from None
    if blocks.m * blocks.k < blocks.N and 8 * array.size <= 2 * _MAX_BLOCK_BYTES:
        blocks = blocks.loaded()  # small and wide: the fit can then work in its span
    blocks.flat = array.ndim == 2
    return blocks


def read_all(data: Any, name: str = "Y", *, bases: bool = False) -> Array:
    """A user's data set, checked, as ``(m, N, k)`` in memory."""
    blocks = read(data, name, bases=bases)
    rules.require_memory((blocks.m, blocks.N, blocks.k), name)
    return (blocks.gather(np.asarray) if blocks.rows is None else blocks.rows).mT


def _is_mapped(array: Any) -> bool:
    while isinstance(array, np.ndarray):
        array = array.base
    return isinstance(array, mmap.mmap)
