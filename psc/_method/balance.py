"""How crowded each sample's neighbourhood is: tr(y' C y), its mean overlap with all samples."""

import numpy as np

from psc._data.blocks import Blocks
from psc._kernels.products import Array, adjoint_times, times
from psc._method.spectrum import DENSE_LIMIT, batch_size, columns_of

_AT_ONCE = 4_000_000  # the most entries of C to hold


def crowding(data: Blocks) -> Array:
    """Each sample's mean overlap, by whichever way takes fewer products."""
    width = max(1, _AT_ONCE // data.N)
    return _by_strips(data, width) if data.m * data.k >= data.N else _by_batches(data)


def _by_strips(data: Blocks, width: int) -> Array:
    """From C, which is formed `width` columns at a time."""
    total = np.zeros(data.m)
    for start in range(0, data.N, width):
        strip = slice(start, start + width)
        total += data.gather(_with_strip, data.mean(_strip_of_c, strip), strip)
    return total


def _by_batches(data: Blocks) -> Array:
    """From the overlaps themselves, with a batch of the samples at a time."""
    total = np.zeros(data.m)
    batches = np.arange(data.m) // min(batch_size(data), max(1, DENSE_LIMIT // data.k))
    for batch in range(batches[-1] + 1):
        total += data.gather(_with_columns, columns_of(data, batches == batch)) / data.m
    return total


def _strip_of_c(rows: Array, _: None, strip: slice) -> Array:
    return adjoint_times(rows, rows[:, :, strip])


def _with_strip(rows: Array, part: Array, strip: slice) -> Array:
    return np.vecdot(rows[:, :, strip], times(rows, part)).real.sum(axis=1)


def _with_columns(rows: Array, columns: Array) -> Array:
    overlaps = times(rows, columns)
    return np.vecdot(overlaps, overlaps).real.sum(axis=1)
