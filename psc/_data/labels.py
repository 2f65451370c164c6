"""The one rule for labelled input: pandas, polars, Arrow and xarray.

`relation` finds the row of the table of labels in docs/api.md, and `matching_order` acts on it.
"""

import re
import unicodedata
from collections.abc import Hashable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from enum import Enum, auto
from functools import cached_property
from typing import Any

from psc._data.feedback import warn
from psc._data.tables import is_table, open_table

# What kind of index some labels came from. A model file holds these words.
NAMED, UNNAMED_INTEGERS, OTHER = "named", "unnamed integers", "other"

_ARRAYS = "To match by position, pass plain arrays."
_WHOLE_NUMBER = re.compile(r"(0|-?[1-9]\d{0,99})(\.0)?")
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d([T ][\d:]+(\.\d{1,6}0*)?(Z|[+-][\d:]+)?)?")


@dataclass(frozen=True)
class Labels:
    """The labels along one axis. With no values, the axis has none."""

    values: list[Any] = field(default_factory=list)
    index: str = OTHER
    are_columns: bool = False  # of a table

    def __bool__(self) -> bool:
        return bool(self.values)

    @cached_property
    def texts(self) -> list[str]:
        return [str(value) for value in self.values]

    @cached_property
    def meanings(self) -> frozenset[Any]:
        return frozenset(map(_meaning, self.values))


class Relation(Enum):
    """How two lists of labels stand to each other."""

    ABSENT = auto()  # one has none, or just 0, 1, 2, ...
    IDENTICAL = auto()
    REORDERED = auto()  # the same labels, in another order
    ROW_NUMBERS = auto()  # the same again, but they may be only pandas's own row numbers
    DOUBTFUL = auto()  # they partly agree, differ only in case or spaces, or repeat
    UNRELATED = auto()


def matching_order(
    found: Labels, wanted: Labels, name: str, *, coordinates: bool = False
) -> list[int] | None:
    """Where each label `wanted` is among those `found` on `name`, or None to go by position.

    If the labels are those of the N `coordinates`, two tables must have the same columns.
    """
    found, wanted = _spelt_alike(found, wanted)
    two_tables = coordinates and found.are_columns and wanted.are_columns
    match relation(found, wanted):
        case Relation.REORDERED:
            return _places(found, wanted)
        case Relation.ROW_NUMBERS if two_tables:  # sorting a table never moves its columns
            return _places(found, wanted)
        case Relation.DOUBTFUL | Relation.UNRELATED if two_tables:
            raise ValueError(_other_columns(found, wanted, name))
        case Relation.ROW_NUMBERS:
            _warn_of_row_numbers(name)
        case Relation.DOUBTFUL:
            warn_of_position(name)
    return None


def relation(a: Labels, b: Labels) -> Relation:
    if not a or not b:
        return Relation.ABSENT
    if a.texts == b.texts:
        return Relation.IDENTICAL
    if sorted(a.texts) == sorted(b.texts):
        if len(set(a.texts)) < len(a.texts):
            return Relation.DOUBTFUL
        return Relation.ROW_NUMBERS if _may_be_row_numbers(a, b) else Relation.REORDERED
    if _counts_up(a) or _counts_up(b):
        return Relation.ABSENT
    shared = {plain(label) for label in a.texts} & {plain(label) for label in b.texts}
    return Relation.DOUBTFUL if shared and len(a.texts) == len(b.texts) else Relation.UNRELATED


def reordered(
    array: Any, axis: int, data: Any, wanted: Labels, name: str, *, coordinates: bool = False
) -> Any:
    """The `array` of the values of `data`, with one axis in the order of the labels `wanted`."""
    order = matching_order(labels(data, axis), wanted, name, coordinates=coordinates)
    return in_order(array, axis, order)


def in_order(array: Any, axis: int, order: list[int] | None) -> Any:
    """``array[:, order]``, for any axis. With no order, the array itself."""
    return array if order is None else array[(slice(None),) * axis + (order,)]


def labels(data: Any, axis: int) -> Labels:
    """The labels along one axis. A list has those of its first sample that has any."""
    is_pandas = hasattr(type(data), "iloc")
    if is_table(data) and axis == 1:
        index = _kind_of(data.columns) if is_pandas else OTHER
        return Labels(open_table(data)[1], index, are_columns=True)
    if is_pandas and axis == 0:
        return Labels(list(data.index), _kind_of(data.index))
    if 0 <= axis < len(dimensions(data)):
        coordinate = data.indexes.get(data.dims[axis])
        return Labels() if coordinate is None else Labels(list(coordinate), _kind_of(coordinate))
    if axis > 0 and (isinstance(data, list | tuple) or getattr(data, "dtype", None) == "O"):
        for sample in data:
            if found := labels(sample, axis - 1):
                return found
    return Labels()


def dimensions(data: Any) -> tuple[Any, ...]:
    """The names of an xarray's axes. Anything else has none."""
    return tuple(data.dims) if hasattr(type(data), "indexes") else ()


def plain(label: Any) -> str:
    """A label without its letter case, spaces or Unicode form."""
    text = "|".join(map(str, label)) if isinstance(label, tuple) else str(label)
    return "".join(unicodedata.normalize("NFKC", text).casefold().split())


def _meaning(label: Any, *, local_time: bool = False) -> Any:
    """Something that is equal for equal labels, such as 100 and 100.0, and for their texts.

    A timestamp, a date and a period of one day all print as ISO text, and a model keeps only texts.
    """
    if isinstance(label, tuple):
        return tuple(_meaning(part, local_time=local_time) for part in label)
    text = str(label)
    if isinstance(label, str) and (whole := _WHOLE_NUMBER.fullmatch(text)):
        return int(whole[1])
    if _ISO_DATE.fullmatch(text):
        with suppress(ValueError):  # a climate model's calendar may have a 30th of February
            moment = datetime.fromisoformat(text)
            return moment.replace(tzinfo=None) if local_time else moment
    return label if isinstance(label, Hashable) else text


def _spelt_alike(a: Labels, b: Labels) -> tuple[Labels, Labels]:
    """Both, with labels that are equal but print differently given the shorter of their forms.

    Times are compared as instants or, if no instant is shared, as each one's own clock shows them.
    """
    if not a or not b or set(a.texts) == set(b.texts):
        return a, b
    local_time = a.meanings.isdisjoint(b.meanings)
    values = a.values + b.values
    meanings = [_meaning(label, local_time=local_time) for label in values]
    of_a, of_b = meanings[: len(a.values)], meanings[len(a.values) :]
    if set(of_a).isdisjoint(of_b):
        return a, b
    pairs = zip(meanings, values, strict=True)
    form = dict(sorted(pairs, key=lambda pair: -len(str(pair[1]))))  # so the shortest comes last

    def respelt(these: Labels, meant: list[Any]) -> Labels:
        return replace(these, values=[form[meaning] for meaning in meant])

    return respelt(a, of_a), respelt(b, of_b)


def warn_of_position(name: str) -> None:
    warn(
        f"{name} was read by position, though its labels only partly agree with those beside it, "
        "or come in another order.",
        f"Give both the same labels, in one order. {_ARRAYS}",
    )


def _warn_of_row_numbers(name: str) -> None:
    warn(
        f"{name} was read by position, though it is numbered 0, 1, 2, ... in another order than "
        "the input beside it. In an unnamed index, those may be IDs, or only the row numbers that "
        "sort_values left behind.",
        f"To have them matched, name both indexes, as with rename_axis('id'). {_ARRAYS}",
    )


def _kind_of(index: Any) -> str:
    """The kind of a pandas index. pandas and xarray call an unnamed one "index" or "dim_0"."""
    if index.name is not None and not re.fullmatch(r"index|dim_\d+", str(index.name)):
        return NAMED
    return UNNAMED_INTEGERS if index.inferred_type == "integer" else OTHER


def _may_be_row_numbers(a: Labels, b: Labels) -> bool:
    """Whether the same labels, in two orders, may be what sorting left of 0, 1, 2, ..."""
    if a.index == b.index == NAMED:
        return False
    if a.index == b.index == UNNAMED_INTEGERS:
        return set(a.texts) == set(_numbers(len(a.texts)))
    return _counts_up(a) or _counts_up(b)


def _counts_up(found: Labels) -> bool:
    return found.texts == _numbers(len(found.texts))


def _numbers(count: int) -> list[str]:
    return [str(number) for number in range(count)]


def _places(found: Labels, wanted: Labels) -> list[int]:
    place = {label: i for i, label in enumerate(found.texts)}
    return [place[label] for label in wanted.texts]


def _other_columns(found: Labels, wanted: Labels, name: str) -> str:
    lacking = sorted(set(wanted.texts) - set(found.texts))[:5]
    extra = sorted(set(found.texts) - set(wanted.texts))[:5]
    fault = f"lacks {lacking}, and adds {extra}" if lacking or extra else "repeats a name"
    return f"{name} has columns that cannot be matched: it {fault}. {_ARRAYS}"
