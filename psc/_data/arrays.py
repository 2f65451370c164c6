"""From what a user passes to an array of numbers."""

import os
import sys
from collections import deque
from collections.abc import Mapping, Sequence
from numbers import Number
from typing import Any

import numpy as np
from scipy.sparse import issparse

from psc._data.alignment import Alignment
from psc._data.memory import require_memory
from psc._data.missing import MISSING, Masking, masked, missing, named_fills
from psc._data.tables import Groups, groups, is_table, table_values
from psc._kernels.polar import RANK_TOL
from psc._kernels.products import Array

_CONVERT = "Convert it to float32 or float64."
_PLAIN = (Number, np.generic, list, tuple, str, type(None))


def as_sliceable(data: Any, name: str, *, bases: bool = False) -> Any:
    """Numbers with a shape, a dtype and slicing. Those on disk or in Dask are left unread."""
    refuse_containers(data, name)
    if (lazy := dask_inside(data)) is None and not _is_stored(data):
        return as_array(data, name, bases=bases)
    if np.isnan(data.shape).any():
        raise ValueError(f"{name} has chunks of unknown size; call compute_chunk_sizes().")
    _check_contents(data, name)
    if fills := named_fills(data):
        return Masking(data, fills) if lazy is None else lazy.map_blocks(masked, fills)
    return data if lazy is None else lazy


def as_array(data: Any, name: str, *, gaps: bool = False, bases: bool = False) -> Array:
    """A non-empty array of numbers, in its own dtype. Its mask is kept, and its fill values masked.

    With `gaps`, a table's empty cells become NaN. With `bases`, samples' columns are not paired.
    """
    refuse_containers(data, name)
    if is_table(data):
        array = table_values(data, name, gaps=gaps)
    elif (lazy := dask_inside(data)) is not None or _is_stored(data):
        _check_contents(data, name)
        require_memory(np.nan_to_num(data.shape).astype(int).tolist(), name)
        array = np.asanyarray(data[:] if lazy is None else lazy.compute())
    else:
        array = _assemble(as_samples(data, name), name, bases)
    _check_contents(array, name)
    array = masked(array, named_fills(data))
    return array if np.ma.is_masked(array) else np.asarray(array)


def as_numbers(data: Any, name: str, *, gaps: bool = False, bases: bool = False) -> Array:
    """A non-empty array of real or complex numbers, with no copy if possible."""
    array = as_array(data, name, gaps=gaps, bases=bases)
    if (holes := missing(array)).any():
        raise ValueError(f"{name} has {MISSING}, first at {_first(holes)}; fill or drop them.")
    return array


def as_real(data: Any, name: str) -> Array:
    array = as_numbers(data, name)
    if array.dtype.kind == "c":
        raise TypeError(f"{name} is complex, and must be real.")
    return array


def as_finite(data: Any, name: str) -> Array:
    """A float64 or complex128 array with no NaN or inf."""
    array = as_numbers(data, name)
    require_memory(array.shape, name, working_type(array.dtype))
    array = array.astype(working_type(array.dtype), copy=False)
    if not np.isfinite(array).all():
        where = _first(~np.isfinite(array))
        raise ValueError(f"{name} contains NaN or inf, first at index {where}.")
    return array


def as_finite_real(data: Any, name: str) -> Array:
    return as_finite(as_real(data, name), name)


def working_type(dtype: Any) -> np.dtype[Any]:
    """Everything is computed in double precision, and real data stays real."""
    return np.dtype(complex if np.dtype(dtype).kind == "c" else float)


def rank_tolerance(array: Any) -> float:
    """The relative size of a singular value that may be only rounding in this array's dtype."""
    dtype = np.dtype(array.dtype)
    return max(RANK_TOL, 2 * float(np.finfo(dtype).eps)) if dtype.kind in "fc" else RANK_TOL


def precision_note(tolerance: float) -> str:
    """What to add to a refusal that rests on `rank_tolerance`."""
    note = " That is to within the input's precision: if its values are exact, pass it as float64."
    return note if tolerance > RANK_TOL else ""


def check_not_complex(dtype: Any, name: str, real: Any, what: str) -> None:
    """Refuse complex input beside `what`, if its dtype is `real`."""
    if dtype.kind == "c" and real.kind != "c":
        raise TypeError(
            f"{name} is complex, and {what} is real. Fit to complex data; or, if {name} has no "
            f"imaginary part, pass np.real({name})."
        )


def spelled(data: Any, name: str) -> str:
    """Code that gives the user's object as an array, for use in advice."""
    if getattr(getattr(data, "dtype", None), "kind", "") == "O":  # cells, or a Series of samples
        return f"np.stack(np.ravel({name}))" if np.ndim(np.ravel(data)[0]) else name
    if isinstance(data, np.ndarray) or dask_inside(data) is data:
        return name
    return f"np.asarray({name}[:])" if _is_stored(data) else f"np.asarray({name})"


def dask_inside(data: Any) -> Any:
    """The Dask array that `data` is or wraps, or None."""
    dask = sys.modules.get("dask.array")
    if dask is None or isinstance(data, np.ndarray):
        return None
    if isinstance(data, dask.Array):
        return data
    if getattr(data, "chunks", True) is None:  # xarray's `data` would then load the whole file
        return None
    inside = getattr(data, "data", None)
    return inside if isinstance(inside, dask.Array) else None


def as_samples(data: Any, name: str) -> Any:
    """A groupby, a deque, or a row or column of MATLAB's cells, as a list; or else the `data`."""
    if (grouped := groups(data)) is not None:
        return Groups(list(grouped))
    if not _is_cell(data):
        return list(data) if isinstance(data, deque) else data
    if sum(side > 1 for side in data.shape) > 1:
        raise ValueError(
            f"{name} is a cell array of shape {data.shape}, with no one order for its samples. "
            f"Pass one row or column of it, or {name}.ravel() to go row by row."
        )
    return list(data.ravel())


def refuse_containers(data: Any, name: str) -> None:
    """Refuse what holds or names the data, and is not the data."""
    if isinstance(data, str | os.PathLike):
        raise TypeError(
            f"{name} is text or a path, {str(data)!r:.80}. Load the file first: np.load, "
            "scipy.io.loadmat, h5py.File, pandas.read_csv or psc.frames.read_video."
        )
    if issparse(data):
        raise TypeError(f"{name} is a sparse matrix. {_advise('{0}.toarray()', name)}")
    entries = data.variables if hasattr(type(data), "variables") else data  # an open netCDF file
    if isinstance(entries, Mapping):
        keys = [key for key in entries if not str(key).startswith(("__", "#"))][:6]
        raise TypeError(
            f"{name} holds several entries, such as {keys}. {_advise('{0}[key]', name)} "
            "If each entry is a sample, list them."
        )


def _advise(code: str, name: str) -> str:
    """Advice about a whole argument, or about one of its parts, whose name is not code."""
    if name.isidentifier():
        return f"Pass {code.format(name)}."
    return f"Replace each such x by {code.format('x')}."


def _is_cell(data: Any) -> bool:
    """Whether this is an array of arrays, as SciPy makes of a MATLAB cell array."""
    if not (isinstance(data, np.ndarray) and data.dtype == object and data.size):
        return False
    first = np.asarray(data).flat[0]
    if np.ndim(first) >= 2 or issparse(first):
        return True
    is_row_or_column = data.size in data.shape
    return np.ndim(first) == 1 and is_row_or_column


def _is_stored(data: Any) -> bool:
    """Whether this is no NumPy array, but can be sliced like one: an HDF5 dataset, say."""
    if isinstance(data, np.ndarray) or not hasattr(data, "__getitem__"):
        return False
    has_dtype = isinstance(getattr(data, "dtype", None), np.dtype)
    return has_dtype and len(getattr(data, "shape", ())) > 1


def _assemble(data: Any, name: str, bases: bool = False) -> Array:
    """One array from an array or a sequence. NumPy alone would drop masks and labels."""
    if isinstance(data, list | tuple) and not _is_plain(data):
        alignment = Alignment(loose=1 if bases else None)
        parts = ((sample, f"{name}[{i}]") for i, sample in enumerate(data))
        data = [alignment.aligned(as_array(x, part), x, part) for x, part in parts]
    try:
        has_masks = isinstance(data, list) and any(map(np.ma.isMaskedArray, data))
        array = np.ma.stack(data) if has_masks else np.asanyarray(data)
    except TypeError as error:  # such as torch's bfloat16
        raise TypeError(f"NumPy cannot read {name}: {error}. {_CONVERT}") from error
    except ValueError as error:
        raise ValueError(
            f"{name} is ragged: its samples must all have one shape.{_odd_one(data)}"
        ) from error
    return _from_objects(array, name) if array.dtype == object else array


def _is_plain(items: Sequence[Any]) -> bool:
    """Whether NumPy can take this list as it is, at every depth."""
    kinds = set(map(type, items))
    if not all(kind is np.ndarray or issubclass(kind, _PLAIN) for kind in kinds):
        return False
    is_nested = any(issubclass(kind, list | tuple) for kind in kinds)
    return not is_nested or all(_is_plain(x) for x in items if isinstance(x, list | tuple))


def _from_objects(array: Array, name: str) -> Array:
    """Numbers from an array of objects, which may be numbers, or sequences of them."""
    if array.size and array.ndim and np.ndim(np.asarray(array).flat[0]) > 0:
        return _assemble(array.tolist(), name)
    kind: type = float
    for index, value in np.ndenumerate(np.asarray(array)):
        if not (value is None or isinstance(value, Number | np.bool_)):
            raise TypeError(
                f"{name} holds a non-numeric value at index {index}: {value!r:.40}. This argument "
                "must be free of strings and other objects, and hold only numbers."
            )
        if isinstance(value, complex | np.complexfloating):
            kind = complex
    return array.astype(kind)


def _odd_one(samples: Any) -> str:
    """A sentence that names the first sample of another shape."""
    shapes = [_shape_of(sample) for sample in samples]
    for i, shape in enumerate(shapes):
        if shape != shapes[0]:
            return f" Sample {i} has {shape}, and sample 0 {shapes[0]}."
    return ""


def _shape_of(sample: Any) -> tuple[int, ...]:
    if shape := getattr(sample, "shape", None):
        return shape
    return (len(sample),) if hasattr(sample, "__len__") else (1,)


def _check_contents(array: Any, name: str) -> None:
    """Check what can be checked without reading the data."""
    dtype = array.dtype
    if dtype.names == ("real", "imag"):
        cure = _advise("{0}['real'] + 1j * {0}['imag']", name)
        raise TypeError(f"{name} holds complex numbers as MATLAB stores them. {cure}")
    if dtype.names:
        raise TypeError(
            f"{name} is a struct or record array. Pass one of its fields, {dtype.names}."
        )
    if "ref" in (dtype.metadata or {}):
        cure = _advise("[{0}.file[ref][:].T for ref in {0}[:].ravel()]", name)
        raise TypeError(f"{name} is a cell array in an HDF5 file, and holds references. {cure}")
    if dtype.kind in "US":
        raise TypeError(
            f"{name} must hold numbers, not text ({dtype}). If these are paths, load the files."
        )
    if dtype.kind not in "fiubc":
        raise TypeError(f"{name} must hold numbers, not values of type {dtype}. {_CONVERT}")
    if 0 in array.shape:
        what = "sample" if array.shape[0] == 0 else "feature"
        raise ValueError(
            f"{name} is empty: it has 0 {what}(s) (shape={tuple(array.shape)}) while a minimum "
            "of 1 is required."
        )


def _first(mask: Array) -> tuple[int, ...]:
    return tuple(np.argwhere(mask)[0].tolist())
