"""Checking `sample_weight`, and putting it on the data."""

from typing import Any, NamedTuple

import numpy as np

from psc._data.arrays import as_finite_real
from psc._data.blocks import Blocks
from psc._data.labels import labels, reordered
from psc._kernels.products import Array


class Weighted(NamedTuple):
    data: Blocks  # the samples that have any weight
    present: Array  # which of the user's samples those are
    mean: float  # their mean weight, as the user gave it


def with_weights(data: Blocks, sample_weight: Any) -> Weighted:
    """The `data`, less the samples of weight zero."""
    if sample_weight is None:
        return Weighted(data, np.ones(data.m, bool), 1.0)
    if isinstance(sample_weight, str):
        raise TypeError("sample_weight must be numbers and not text: try psc.balanced_weights(Y).")
    weights = as_finite_real(sample_weight, "sample_weight")
    if weights.shape != (data.m,):
        raise ValueError(
            f"sample_weight must have one number for each sample, shape ({data.m},), "
            f"not {weights.shape}."
        )
    if weights.min() < 0:
        index = int(np.argmax(weights < 0))
        raise ValueError(f"sample_weight is negative at index {index}: {weights[index]}.")
    if not weights.any():
        raise ValueError("sample_weight is all zero: at least one weight must be positive.")
    if (found := labels(sample_weight, 0)).values:  # only then is it worth listing those of Y
        weights = reordered(weights, 0, found, labels(data.source, 0), "sample_weight", "Y")
    shares = weights / weights.max()
    present = shares > 0
    chosen = data.select(present).weighted(shares[present])
    return Weighted(chosen, present, float(weights.max() * shares[present].mean()))
