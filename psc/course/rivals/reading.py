"""What a rival asks of new samples, and how it counts their numbers."""

from typing import Any

from psc._data.arrays import check_not_complex
from psc._data.blocks import Blocks
from psc._data.reading import read
from psc._kernels.products import Array


def read_like(data: Any, name: str, sample: Array, whose: str, beside: Any = None) -> Blocks:
    """Any bases of subspaces of the same kind as `sample`, which is one of `whose` samples."""
    blocks = read(data, name, bases=True, beside=beside, sample=sample.shape)
    if (blocks.N, blocks.k) != sample.shape:
        raise ValueError(
            f"{name} has (N, k) = {blocks.N, blocks.k}, but {whose} has {sample.shape}."
        )
    check_not_complex(blocks.dtype, name, sample.dtype, whose)
    return blocks


def reals(array: Array | Blocks) -> int:
    """The real numbers in one entry: 1, or 2 if it is complex."""
    return 2 if array.dtype.kind == "c" else 1
