"""Weights that even out how densely the data was sampled."""

from __future__ import annotations

from numpy.typing import ArrayLike

from psc._data.feedback import progress
from psc._data.memory import explaining_memory
from psc._data.reading import read
from psc._kernels.products import Array
from psc._method.balance import crowding


@explaining_memory()
def balanced_weights(Y: ArrayLike, *, verbose: bool = False) -> Array:
    """Weights for `sample_weight` under which crowded regions count less: ``(m,)``, with mean 1.

    Sample i gets 1 / tr(y_i' C y_i), where C is the mean of y y'. The denominator is its mean
    overlap with all the samples. It depends only on spans, so any full-rank bases will do.
    An isolated outlier gets the largest weight of all: clean the data first.

    >>> balanced_weights([[1, 0], [1, 0], [1, 0], [0, 1]]).round(3)
    array([0.667, 0.667, 0.667, 2.   ])
    """
    with progress(verbose, "Balancing", "passes") as bar:
        data = read(Y, bases=True)
        data.on_pass = bar.update
        weights = 1 / crowding(data)
    return weights / weights.mean()
