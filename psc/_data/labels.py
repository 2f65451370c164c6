"""The one rule for labelled input: pandas, polars, Arrow and xarray. See docs/api.md."""

import unicodedata
from collections.abc import Iterable, Iterator
from typing import Any

from psc._data.feedback import warn
from psc._data.tables import is_table, open_table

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


def aligned(array: Any, data: Any, like: Any, name: str, *, is_set: bool = False) -> Any:
    """The values of `data`, laid out as `like` is. A set's members are left in their order."""
    dims, wanted = _dims(data), _dims(like)
    if dims != wanted and set(dims) == set(wanted) and "dim_0" not in dims:  # xarray's default
        data, array = data.transpose(*wanted), array.transpose([*map(dims.index, wanted)])
    for axis in range(is_set, array.ndim):
        array = reordered(array, axis, data, labels(like, axis), name, is_set and is_table(like))
    return array


def first_labelled(samples: Iterable[Any]) -> Any:
    return next((sample for sample in samples if labels(sample, 0) or labels(sample, 1)), None)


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
