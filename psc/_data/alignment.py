"""Labelled samples that come one after another, each laid out like those before it."""

from collections.abc import Iterable
from contextlib import nullcontext, suppress
from typing import Any

from psc._data.labels import Labels, dimensions, labels, matching_order, more_telling, reordered


class Alignment:
    """What the samples have shown so far. The labels on the `loose` axis need not agree."""

    def __init__(self, other: str = "the samples before it", loose: int | None = None) -> None:
        self._other, self._loose = other, loose
        self._dimensions = Labels()
        self._wanted: dict[int, Labels] = {}

    def aligned(self, array: Any, sample: Any, name: str, first_axis: int = 0) -> Any:
        """The `array` of a sample's values, matched to the others from `first_axis` on."""
        array, sample = self.transposed(array, sample, name)
        for axis in range(first_axis, array.ndim):
            with suppress(ValueError) if axis == self._loose else nullcontext():
                array = self.matched(array, axis, labels(sample, axis), name)
        return array

    def matched(self, array: Any, axis: int, found: Labels, name: str) -> Any:
        wanted = self._wanted.get(axis, Labels())
        array = reordered(array, axis, found, wanted, name, self._other)
        self._wanted[axis] = more_telling(wanted, found)
        return array

    def transposed(self, array: Any, sample: Any, name: str) -> tuple[Any, Any]:
        """An xarray's values, and the xarray, with their axes in the order first met."""
        names = dimensions(sample)
        found = Labels([] if "dim_0" in names else list(names))  # xarray's default says nothing
        order = matching_order(found, self._dimensions, f"the axes of {name}", self._other)
        self._dimensions = more_telling(self._dimensions, found)
        if order is None:
            return array, sample
        return array.transpose(order), sample.transpose(*self._dimensions.values)


def any_labelled(samples: Iterable[Any]) -> bool:
    return any(dimensions(x) or labels(x, 0).values or labels(x, 1).values for x in samples)
