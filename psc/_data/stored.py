"""Blocks that stay on disk, and are read afresh on each pass."""

from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from psc._data.arrays import working_type
from psc._data.blocks import Blocks, samples_per_block
from psc._data.samples import to_rows
from psc._kernels.products import Array

Check = Callable[[Any, int], Array]  # from unread samples and the first one's index, to rows


class StoredBlocks(Blocks):
    """Frames in anything that has a shape, a dtype and slicing."""

    def __init__(self, array: Any, shape: tuple[int, int, int], check: Check) -> None:
        self.m, self.N, self.k = shape
        self.dtype = working_type(array.dtype)
        self.array, self._mask = array, np.ones(self.m, bool)
        self._check: Check | None = check
        if all(self._survey(check)):
            self._check = None  # nothing to repair, so later passes need not look

    def _survey(self, check: Check) -> list[bool]:
        """Check every sample, in order, and say which blocks are exact as they stand."""
        return [is_exact(check, self._piece(a, b), a) for a, b in pairwise(self._edges())]

    def _edges(self) -> list[int]:
        step = samples_per_block(self.N, self.k, self.dtype)
        chunks = getattr(self.array, "chunks", None)  # HDF5 and Zarr unpack a whole chunk at once
        if isinstance(chunks, tuple) and isinstance(chunks[0], int) and chunks[0] <= 8 * step:
            step = max(1, step // chunks[0]) * chunks[0]
        return [*range(0, len(self._mask), step), len(self._mask)]

    def _piece(self, start: int, stop: int) -> Any:
        return self.array[start:stop]

    def _jobs(self, extra: Array | None) -> Iterator[tuple[Any, int, Array, Array | None]]:
        """For each block: its unread samples, its place, its mask, and its part of `extra`."""
        used = 0
        for start, stop in pairwise(self._edges()):
            mask = self._mask[start:stop]
            if count := int(mask.sum()):
                part = None if extra is None else extra[used : used + count]
                yield self._piece(start, stop), start, mask, part
                used += count

    def _blocks(self, extra: Array | None) -> Iterable[tuple[Any, Array | None]]:
        for samples, start, mask, part in self._jobs(extra):
            yield read_rows(self._check, samples, start, mask), part

    def _keep(self, mask: Array) -> None:
        before, self._mask = self._mask, self._mask.copy()
        self._mask[before] = mask


def is_exact(check: Check, samples: Any, start: int) -> bool:
    samples = np.asanyarray(samples)
    return np.array_equal(check(samples, start), to_rows(samples))


def read_rows(check: Check | None, samples: Any, start: int, mask: Array) -> Array:
    rows = to_rows(samples) if check is None else check(np.asanyarray(samples), start)
    return rows if mask.all() else rows[mask]
