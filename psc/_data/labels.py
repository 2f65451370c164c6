"""The one rule for labelled input, from pandas, polars, Arrow or xarray: `matching_order`."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import Any

from psc._data.tables import Groups, arrow_index, is_table, open_table

_WHOLE_NUMBER = re.compile(r"(0|-?[1-9]\d{0,99})(\.0)?")
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d([T ][\d:]+(\.\d{1,6}0*)?(Z|[+-][\d:]+)?)?")


@dataclass(frozen=True)
class Labels:
    """The labels along one axis. With no values, the axis has none."""

    values: list[Any] = field(default_factory=list)
    named: bool = False  # whether their index has a name
    are_columns: bool = False  # of a table
    levels: tuple[Any, ...] = ()  # the names of the parts, if each label has several

    @cached_property
    def texts(self) -> list[str]:
        return [str(value) for value in self.values]

    @cached_property
    def say_nothing(self) -> bool:
        """Whether there are none, or only the 0, 1, 2, ... that pandas gives by default."""
        return not self.named and all(_meaning(x) == i for i, x in enumerate(self.values))


def matching_order(found: Labels, wanted: Labels, name: str, other: str) -> list[int] | None:
    """Where each label `wanted` by the `other` input is among those `found` on `name`.

    None means that the two are to be paired as they stand. Any doubt is a ValueError.
    """
    if found.levels != wanted.levels and Counter(found.levels) == Counter(wanted.levels):
        raise ValueError(f"{name} has the index levels of {other} in another order. Reorder them.")
    if not found.values or not wanted.values or found.texts == wanted.texts:
        return None
    ours, theirs = _comparable(found, wanted)
    if ours == theirs:
        return None
    cure = "Give both the same labels"
    if Counter(ours) != Counter(theirs):
        if found.say_nothing or wanted.say_nothing:
            return None
        fault = _first_difference(found, ours, wanted, theirs)
    elif len(set(ours)) < len(ours):
        label = found.values[ours.index(Counter(ours).most_common(1)[0][0])]
        fault, cure = f"they come in another order, and {label!r} repeats", "Put both in one order"
    elif _may_be_row_numbers(found, wanted):
        fault = "they come in another order, and may be only the row numbers that sorting left"
        cure = "If they are IDs, name both indexes, as with rename_axis('id')"
    else:
        place = {label: i for i, label in enumerate(ours)}
        return [place[label] for label in theirs]
    raise ValueError(
        f"The labels of {name} cannot be matched to those of {other}: {fault}. {cure}. "
        "Or, to pair them by position, pass plain arrays, as .to_numpy() gives."
    )


def reordered(array: Any, axis: int, found: Labels, wanted: Labels, name: str, other: str) -> Any:
    """The `array`, whose axis has the labels `found`, in the order of those `wanted`."""
    order = matching_order(found, wanted, name, other)
    return array if order is None else array[(slice(None),) * axis + (order,)]


def require_fitted_order(found: Labels, fitted: Labels) -> None:
    """A model refuses another order, as in scikit-learn: its results could not say which it is."""
    if order := matching_order(found, fitted, "Y", "the data that the model was fitted to"):
        i = next(i for i, place in enumerate(order) if place != i)
        raise ValueError(
            f"Y has column {found.texts[i]!r} where the model was fitted with "
            f"{fitted.texts[i]!r}. Select the same labels in the same order."
        )


def labels(data: Any, axis: int) -> Labels:
    """The labels along one axis. A list has those of its first sample whose labels say anything."""
    is_pandas = hasattr(type(data), "iloc")
    if isinstance(data, Groups) and axis == 0:
        return Labels(data.keys, named=True)
    if is_table(data) and axis == 1:
        return Labels(open_table(data)[1], is_pandas and _is_named(data.columns), are_columns=True)
    if axis == 0 and (index := data.index if is_pandas else arrow_index(data)) is not None:
        return Labels(list(index), _is_named(index), levels=tuple(index.names))
    if 0 <= axis < len(dimensions(data)):
        index = data.indexes.get(data.dims[axis])
        return Labels() if index is None else Labels(list(index), _is_named(index))
    found = Labels()
    if axis > 0 and (isinstance(data, list | tuple) or getattr(data, "dtype", None) == "O"):
        for sample in data:
            if not (found := more_telling(found, labels(sample, axis - 1))).say_nothing:
                break
    return found


def more_telling(first: Labels, later: Labels) -> Labels:
    """Of two samples' labels, those that further samples are to be matched to."""
    if not first.say_nothing or not later.values:
        return first
    numbers, meanings = list(range(len(first.values))), list(map(_meaning, later.values))
    return first if meanings != numbers and set(meanings) == set(numbers) else later  # as matched


def dimensions(data: Any) -> tuple[Any, ...]:
    """The names of an xarray's axes. Anything else has none."""
    return tuple(data.dims) if hasattr(type(data), "indexes") else ()


def _is_named(index: Any) -> bool:
    """pandas and xarray call an unnamed index "index" or "dim_0"."""
    return index.name is not None and not re.fullmatch(r"index|dim_\d+", str(index.name))


def _meaning(label: Any, local_time: bool = False) -> Any:
    """Something that is equal for equal labels, such as 100 and 100.0, and for their texts.

    A timestamp, a date and a period of one day all print as ISO text, and a model keeps only texts.
    """
    if isinstance(label, int):
        return label
    if isinstance(label, tuple):
        return tuple(_meaning(part, local_time) for part in label)
    text = str(label)
    if whole := _WHOLE_NUMBER.fullmatch(text):
        return int(whole[1])
    if _ISO_DATE.fullmatch(text):
        with suppress(ValueError):  # a climate model's calendar may have a 30th of February
            moment = datetime.fromisoformat(text)
            return moment.replace(tzinfo=None) if local_time else moment
    return text


def _comparable(a: Labels, b: Labels) -> list[list[Any]]:
    """Times are compared as instants or, if no instant is shared, as each one's clock shows."""
    if set(a.texts) == set(b.texts):
        return [a.texts, b.texts]
    both = [[_meaning(label) for label in side.values] for side in (a, b)]
    if set(both[0]).isdisjoint(both[1]):
        return [[_meaning(label, local_time=True) for label in side.values] for side in (a, b)]
    return both


def _may_be_row_numbers(a: Labels, b: Labels) -> bool:
    """Whether the same labels may be what sorting left of 0, 1, 2, ..., or of R's 1, 2, 3, ..."""
    if a.are_columns and b.are_columns:  # sorting a table never moves its columns
        return False
    if a.named or b.named:
        return a.say_nothing or b.say_nothing
    numbers = set(map(_meaning, a.values))
    return any(numbers == set(range(first, first + len(numbers))) for first in (0, 1))


def _first_difference(found: Labels, ours: list[Any], wanted: Labels, theirs: list[Any]) -> str:
    faults = []
    for verb, side, these, those in [
        ("lacks", wanted, theirs, ours),
        ("adds", found, ours, theirs),
    ]:
        if surplus := Counter(these) - Counter(those):
            faults.append(f"{verb} {side.values[these.index(next(iter(surplus)))]!r}")
    return f"it {', and '.join(faults)}"
