"""The one rule for labelled input: pandas, polars, Arrow and xarray. See docs/api.md."""

import unicodedata
from collections.abc import Iterable, Iterator
from typing import Any

from psc._data.feedback import warn
from psc._data.tables import is_table, open_table

Met = dict[Any, Any]  # the labels and dimension names of a series of samples, so far
_ARRAYS = "To match by position, pass plain arrays."


def labels(data: Any, axis: int) -> list[Any]:
    """The labels along one axis, or none. A list has those of its first sample that has any."""
    if is_table(data) and axis == 1:
        return open_table(data)[1]
    if hasattr(type(data), "iloc") and axis == 0:  # pandas
        return list(data.index)
    if 0 <= axis < len(_dims(data)):  # xarray
        return list(data.indexes.get(data.dims[axis], []))
    if axis > 0 and (isinstance(data, list | tuple) or getattr(data, "dtype", None) == "O"):
        return next(filter(None, (labels(sample, axis - 1) for sample in data)), [])
    return []


def matching_order(
    found: list[Any], wanted: list[Any], name: str, strict: bool = False
) -> list[int] | None:
    """Where each label `wanted` is among those `found`, or None to go by position.

    The same labels are matched, and unrelated ones go by position. Anything between is doubtful,
    and gets a warning. With `strict`, for two tables' columns, the names must be the same.
    """
    if not (found and wanted) or found == wanted:
        return None
    found, wanted = list(map(str, found)), list(map(str, wanted))
    same = sorted(found) == sorted(wanted)
    numbered = any(x == list(map(str, range(len(x)))) for x in (found, wanted))  # pandas's default
    if found == wanted or (numbered and not same):
        return None
    place = {label: i for i, label in enumerate(found)}
    if same and len(place) == len(found) and (strict or not numbered):
        return [place[label] for label in wanted]
    if strict:
        lacking, extra = (sorted({*a} - {*b})[:5] for a, b in [(wanted, found), (found, wanted)])
        fault = "repeats a name" if same else f"lacks {lacking}, and adds {extra}"
        raise ValueError(f"{name} has columns that cannot be matched: it {fault}. {_ARRAYS}")
    if len(found) == len(wanted) and {*map(_plain, found)} & {*map(_plain, wanted)}:
        warn_of_position(name)
    return None


def reordered(
    array: Any, axis: int, data: Any, wanted: list[Any], name: str, strict: bool = False
) -> Any:
    """The values of `data`, with one axis in the order of the labels `wanted`."""
    order = matching_order(labels(data, axis), wanted, name, strict and is_table(data))
    return array if order is None else array[(slice(None),) * axis + (order,)]


def order_as_met(sample: Any, axis: int, met: Met, name: str, strict: bool) -> list[int] | None:
    """Match a sample to the first that had its labels, or else to the first that had any."""
    if not (found := labels(sample, axis)):
        return None
    key, this = (axis, frozenset(map(str, found))), (found, is_table(sample))
    wanted, of_table = met.get(key) or met.setdefault(axis, this)
    met.setdefault(key, this)
    return matching_order(found, wanted, name, strict and of_table and is_table(sample))


def aligned(array: Any, sample: Any, met: Met, name: str, *, is_set: bool = False) -> Any:
    """A sample's values, laid out like those before it. A set's members keep their order."""
    dims = _dims(sample)  # "dim_0" is xarray's default, and says nothing
    if (wanted := met.setdefault(frozenset(dims), dims)) != dims and "dim_0" not in dims:
        sample, array = sample.transpose(*wanted), array.transpose([*map(dims.index, wanted)])
    for axis in range(is_set, array.ndim):
        if order := order_as_met(sample, axis, met, name, is_set):
            array = array[(slice(None),) * axis + (order,)]
    return array


def any_labelled(samples: Iterable[Any]) -> bool:
    return any(_dims(sample) or labels(sample, 0) or labels(sample, 1) for sample in samples)


def warn_of_position(name: str) -> None:
    warn(
        f"{name} was read by position, though its labels only partly agree with those beside it, "
        f"or come in another order. Give both the same labels, in one order. {_ARRAYS}"
    )


def spelt_once(groups: Iterable[tuple[Any, Any]]) -> Iterator[tuple[Any, Any]]:
    """Each key and its group, as they come, with a warning of two groups that may be one."""
    seen: dict[str, Any] = {}
    for key, group in groups:
        if (first := seen.setdefault(_plain(key), key)) is not key:
            warn(f"Groups {first!a} and {key!a} make two samples. If they are one, spell it once.")
        yield key, group


def _dims(data: Any) -> tuple[Any, ...]:
    return tuple(data.dims) if hasattr(type(data), "indexes") else ()


def _plain(label: Any) -> str:
    """A label without its letter case, spaces or Unicode form."""
    text = "|".join(map(str, label)) if isinstance(label, tuple) else str(label)
    return "".join(unicodedata.normalize("NFKC", text).casefold().split())
