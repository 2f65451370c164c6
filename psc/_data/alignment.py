"""Labelled samples that come one after another, in a list or in groups."""

from collections.abc import Iterable, Iterator
from typing import Any

from psc._data.feedback import warn
from psc._data.labels import Labels, dimensions, in_order, labels, matching_order, plain


class Alignment:
    """What the samples have shown so far, so that each can be laid out like those before it."""

    def __init__(self) -> None:
        self._dimensions: dict[frozenset[Any], tuple[Any, ...]] = {}  # the first order of each set
        self._first: dict[int, Labels] = {}  # on each axis, the first labels of any sort
        self._first_alike: dict[tuple[int, frozenset[Any]], Labels] = {}  # and of each set

    def aligned(self, array: Any, sample: Any, name: str, *, is_set: bool = False) -> Any:
        """The `array` of a sample's values, laid out like the others.

        The first axis of a set counts its members, which keep their order.
        """
        array, sample = self._transposed(array, sample)
        for axis in range(1 if is_set else 0, array.ndim):
            array = in_order(array, axis, self.order(sample, axis, name, coordinates=is_set))
        return array

    def order(self, sample: Any, axis: int, name: str, *, coordinates: bool) -> list[int] | None:
        """Match a sample to the first that had its labels, or else to the first that had any."""
        found = labels(sample, axis)
        if not found:
            return None
        key = (axis, found.meanings)
        if key in self._first_alike:
            wanted = self._first_alike[key]
        else:
            self._first_alike[key] = found
            wanted = self._first.setdefault(axis, found)
        return matching_order(found, wanted, name, coordinates=coordinates)

    def _transposed(self, array: Any, sample: Any) -> tuple[Any, Any]:
        """An xarray's values, and the xarray, with their axes in the order first met."""
        found = dimensions(sample)
        wanted = self._dimensions.setdefault(frozenset(found), found)
        if found == wanted or "dim_0" in found:  # that is xarray's default name, and says nothing
            return array, sample
        return array.transpose([found.index(name) for name in wanted]), sample.transpose(*wanted)


def any_labelled(samples: Iterable[Any]) -> bool:
    return any(dimensions(sample) or labels(sample, 0) or labels(sample, 1) for sample in samples)


def spelt_once(groups: Iterable[tuple[Any, Any]]) -> Iterator[tuple[Any, Any]]:
    """Each key and its group, as they come, with a warning of two groups that may be one."""
    first_spellings: dict[str, Any] = {}
    for key, group in groups:
        first = first_spellings.setdefault(plain(key), key)
        if first is not key:
            warn(
                f"Groups {first!a} and {key!a} make two samples.", "If they are one, spell it once."
            )
        yield key, group
