"""The way in: check a user's data set, and choose where its blocks live."""

import mmap
from functools import partial
from typing import Any

import numpy as np

from psc._data.arrays import (
    as_samples,
    as_sliceable,
    check_not_complex,
    dask_inside,
    rank_tolerance,
    working_type,
)
from psc._data.blocks import MAX_BLOCK_BYTES, Blocks
from psc._data.feedback import warn
from psc._data.labels import labels, reordered
from psc._data.lookalikes import advice_on_matrices, refuse_one_sample
from psc._data.memory import require_memory
from psc._data.samples import NotFramesError, checked_rows, data_shape, transpose_hint
from psc._data.stored import StoredBlocks
from psc._kernels.products import Array, adjoint

_MAX_COPY_BYTES = 1_000_000_000  # a larger array is read in place, like a file


def read(
    data: Any,
    name: str = "Y",
    *,
    bases: bool = False,
    beside: tuple[Any, str] = (None, ""),
    sample: tuple[int, ...] = (),
    to_hold: bool = False,
) -> Blocks:
    """Check a user's data set. With `bases`, accept any full-rank samples that are tall.

    Its coordinates are put in the order of those `beside` it: another data set, with its name. If
    the shape of a `sample` is known, an array of just that shape is told that it lacks an axis.
    If the caller is `to_hold` it all, one that is too large is refused before it is read.
    """
    source = as_samples(data, name)
    array = as_sliceable(source, name, bases=bases)
    if sample:
        refuse_one_sample(array, sample, name, data)
    m, N, k = shape = data_shape(array, name, data)
    if beside[0] is not None:
        for axis in range(1, 2 if bases else len(array.shape)):
            found, wanted = labels(source, axis), labels(beside[0], axis)
            array = reordered(array, axis, found, wanted, name, beside[1])
    are_square = bases and k == N > 1  # then only frames, such as psc returns, are let through
    rank_tol, bases = rank_tolerance(array), bases and not are_square
    check = partial(checked_rows, name=name, rank_tol=rank_tol if bases else None)
    size = m * N * k * working_type(array.dtype).itemsize
    require_memory((m, 8), f"The bookkeeping for {name}")
    require_memory((m if to_hold else 4, N, k), f"The work on {name}", working_type(array.dtype))
    try:
        if dask_inside(array) is not None:
            from psc._data.dask import DaskBlocks

            blocks: Blocks = DaskBlocks(array, shape, check)
        elif _is_on_disk(array) or size > _MAX_COPY_BYTES:
            blocks = StoredBlocks(array, shape, check)
        else:
            blocks = Blocks(check(array, 0))
    except NotFramesError as error:
        if are_square:
            raise ValueError(
                f"{name} holds {N} x {N} matrices, and a square basis spans the whole space. Keep "
                "k < N columns, as psc.frames.from_symmetric and from_samples do."
            ) from None
        raise ValueError(f"{error} {transpose_hint(array, name, data)}".strip()) from None
    samples = blocks.array if isinstance(blocks, StoredBlocks) else array  # Dask's, if persisted
    if bases and (advice := advice_on_matrices(samples, name)):
        if sample and sample != (N, k):
            raise ValueError(advice)
        warn(f"{advice} The input was used as it stands.")
    if m * k < N and size <= 2 * MAX_BLOCK_BYTES:
        blocks = blocks.loaded()  # small and wide: its Gram matrix then takes one product
    blocks.flat, blocks.source, blocks.rank_tol = len(array.shape) == 2, source, rank_tol
    return blocks


def read_like(
    data: Any, name: str, sample: tuple[int, ...], dtype: Any, whose: str, beside: Any = None
) -> Blocks:
    """Any bases that can go with `whose` samples, which have this shape and dtype."""
    blocks = read(data, name, bases=True, beside=(beside, whose), sample=sample)
    if (blocks.N, blocks.k) != sample:
        raise ValueError(f"{name} has (N, k) = {blocks.N, blocks.k}, but {whose} has {sample}.")
    check_not_complex(blocks.dtype, name, dtype, whose)
    return blocks


def all_frames(blocks: Blocks) -> Array:
    """A data set as ``(m, N, k)`` in memory."""
    return adjoint(blocks.gather(np.asarray) if blocks.rows is None else blocks.rows)


def _is_on_disk(array: Any) -> bool:
    if not isinstance(array, np.ndarray):
        return True
    while isinstance(array, np.ndarray):
        array = array.base
    return isinstance(array, mmap.mmap)
