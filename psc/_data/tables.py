"""Tables from pandas, polars or Arrow: their column names, their types, and their groups."""

from collections.abc import Iterable, Iterator
from numbers import Number
from typing import Any
from unicodedata import normalize

import narwhals.stable.v2 as nw
import numpy as np

from psc._kernels.products import Array


def is_table(data: Any) -> bool:
    return hasattr(type(data), "columns") and not isinstance(data, np.ndarray)


def table_values(data: Any, name: str, *, gaps: bool = False) -> Array:
    """The cells of a table, ``(rows, columns)``. They must be numbers, and finite unless `gaps`."""
    table, labels = open_table(data)
    table = table.collect() if isinstance(table, nw.LazyFrame) else table
    if 0 in table.shape:
        return np.empty(table.shape)
    if _is_plain_pandas(data):
        values = data.to_numpy(np.result_type(*set(data.dtypes)))
    else:
        columns = zip(table.iter_columns(), labels, strict=True)
        values = np.column_stack([_numbers(*column, data, name) for column in columns])
    if not gaps and not np.isfinite(values).all():
        row, column = np.argwhere(~np.isfinite(values))[0]
        fault = "is empty or NaN" if np.isnan(values[row, column]) else "is inf"
        raise ValueError(
            f"In {name}, the cell in {_row(data, row)} of column {labels[column]!r} {fault}. "
            "Fill it in, or drop that row."
        )
    return values


def has_words(data: Any) -> bool:
    """Whether this is a table with some text that could not be a number."""
    if not is_table(data) or isinstance(table := open_table(data)[0], nw.LazyFrame):
        return False
    texts = (column for column in table.iter_columns() if not column.dtype.is_numeric())
    cells = (cell for column in texts for cell in column.to_list())
    return any(isinstance(cell, str) and not _looks_numeric(cell) for cell in cells)


class Groups(list[Any]):
    """The tables of a groupby, with their `keys`."""

    def __init__(self, groups: list[tuple[Any, Any]]) -> None:
        super().__init__(table for _, table in groups)
        self.keys = [key for key, _ in groups]


def groups(data: Any) -> Iterable[tuple[Any, Any]] | None:
    """The keys and tables of a groupby, without its key columns. None for anything else.

    pandas keeps its own order. polars and Arrow promise none, so their groups are sorted by key.
    """
    kind = type(data).__name__
    if kind in ("DataFrameGroupBy", "SeriesGroupBy"):
        return spelt_once(_pandas_groups(data))
    if kind == "GroupBy" and hasattr(data, "named_by"):
        found = _polars_groups(data)
    elif kind == "TableGroupBy":
        found = _arrow_groups(data)
    else:
        return None
    if not getattr(data, "maintain_order", False):
        found.sort(key=lambda group: [(part is None, part) for part in group[0]])  # nulls last
    return spelt_once(found)


def spelt_once(groups: Iterable[tuple[Any, Any]]) -> Iterator[tuple[Any, Any]]:
    """Each key and its group, refusing keys that differ only in case, spaces or Unicode form."""
    first_spellings: dict[tuple[str, ...], Any] = {}
    for key, group in groups:
        parts = key if isinstance(key, tuple) else (key,)
        key = parts[0] if len(parts) == 1 else key
        plain = ("".join(normalize("NFKC", str(part)).casefold().split()) for part in parts)
        if (first := first_spellings.setdefault(tuple(plain), key)) is not key:
            raise ValueError(
                f"Groups {first!a} and {key!a} would make two samples. If they are one, spell it "
                "once. If they are two, give them numbers for keys."
            )
        yield key, group


def _pandas_groups(grouped: Any) -> Iterator[tuple[Any, Any]]:
    """A group's rows are labelled by neither its key nor the whole table's row numbers."""
    keys, index = list(grouped.exclusions), grouped.obj.index
    numbered = index.name is None and index.inferred_type == "integer" and index.is_unique
    for key, table in grouped:
        rows = table.index
        idle = [i for i in range(rows.nlevels) if numbered or len(rows.unique(i)) == 1]
        table = table.reset_index(idle, drop=True) if idle else table
        yield key, table.drop(columns=keys, errors="ignore")


def _polars_groups(grouped: Any) -> list[tuple[Any, Any]]:
    keys = grouped.df.select(*grouped.by, **grouped.named_by).columns
    return [(key, table.drop(keys, strict=False)) for key, table in grouped]


def _arrow_groups(grouped: Any) -> list[tuple[Any, Any]]:
    """Arrow's own groupby only aggregates, so narwhals groups its table again."""
    keys = [grouped.keys] if isinstance(grouped.keys, str) else list(grouped.keys)
    again = nw.from_native(grouped._table, eager_only=True).group_by(keys)
    return [(key, table.drop(keys).to_native()) for key, table in again]


def open_table(data: Any) -> tuple[Any, list[Any]]:
    """The table as narwhals sees it, and the labels of its columns."""
    if nw.dependencies.is_pandas_dataframe(data):  # whose labels may be of any type, and repeat
        numbered = data.set_axis([str(i) for i in range(data.shape[1])], axis=1)
        return nw.from_native(numbered), list(data.columns)
    table = nw.from_native(data, pass_through=True)
    if not isinstance(table, nw.DataFrame | nw.LazyFrame):
        table = nw.from_arrow(data, backend="pyarrow")
    names = table.collect_schema().names()
    index = _index_columns(data)
    names = [label for label in names if label not in index]
    return table.select(names), names


def arrow_index(data: Any) -> Any:
    """The pandas index that an Arrow table holds among its columns, or None."""
    return data.select(names).to_pandas().index if (names := _index_columns(data)) else None


def _index_columns(data: Any) -> list[str]:
    stored = data.schema.pandas_metadata if nw.dependencies.is_pyarrow_table(data) else None
    return [name for name in stored["index_columns"] if name in data.schema.names] if stored else []


def _is_plain_pandas(data: Any) -> bool:
    """Whether every column is one of NumPy's kinds of number, so that all can be taken at once."""
    if not nw.dependencies.is_pandas_dataframe(data):
        return False
    return all(isinstance(dtype, np.dtype) and dtype.kind in "fiubc" for dtype in set(data.dtypes))


def _numbers(column: Any, label: Any, data: Any, name: str) -> Array:
    """One column, with NaN for its empty cells."""
    if column.dtype.is_numeric() and column.dtype != nw.Decimal and not column.null_count():
        return column.to_numpy()
    cure = "Drop the column, or convert it."
    if column.dtype in (nw.Categorical, nw.Enum):
        raise TypeError(f"Column {label!r} of {name} holds categories, not measurements. {cure}")
    pairs = zip(column.to_list(), column.is_null().to_list(), strict=True)
    cells = [np.nan if empty else cell for cell, empty in pairs]
    strays = [row for row, cell in enumerate(cells) if not isinstance(cell, Number | np.bool_)]
    if strays:  # one stray word makes a reader keep the whole column as text: find that word
        row = next((row for row in strays if not _looks_numeric(cells[row])), strays[0])
        kind = "text" if isinstance(cells[row], str) else f"a {type(cells[row]).__name__}"
        raise TypeError(
            f"Column {label!r} of {name} is non-numeric: {_row(data, row)} holds {kind}, "
            f"{cells[row]!r:.40}. {cure}"
        )
    return np.array(cells, complex if any(map(np.iscomplexobj, cells)) else float)


def _looks_numeric(cell: Any) -> bool:
    try:
        float(cell)
    except (TypeError, ValueError):
        return False
    return True


def _row(data: Any, row: int) -> str:
    """A row's position, with its label too if pandas knows it by another."""
    label = data.index[row] if nw.dependencies.is_pandas_dataframe(data) else row
    return f"row {row}" if str(label) == str(row) else f"row {row} (labelled {label})"
