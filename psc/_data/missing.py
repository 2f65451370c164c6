"""Entries that stand for no measurement: masked ones, and fill values."""

import re
from typing import Any

import numpy as np

from psc._kernels.products import Array

MISSING = "missing values (masked entries, or a fill value such as NetCDF's 9.97e36)"
# NetCDF's defaults. Those of 16 bits are plausible counts, so they are taken only from its files.
_WIDE = {"int32": 1 - 2**31, "uint32": 2**32 - 1, "int64": 2 - 2**63, "uint64": 2**64 - 2}
_DEFAULTS = _WIDE | {"int16": -32767, "uint16": 65535, "float32": 15 * 2.0**119}


def missing(array: Array) -> Any:
    """Which entries are masked or hold one of NetCDF's defaults; or just False."""
    values, mask = np.asarray(array).real, np.ma.getmask(array)
    if values.itemsize < 4 or (values.min() > -2e9 and values.max() < 2e9):
        return mask
    is_default = np.isin(values, np.array([*_WIDE.values()], float))
    return mask | is_default | (np.abs(values - 9.97e36) < 1e34)  # which text files round


def named_fills(data: Any) -> list[Any]:
    """The values that a variable of a NetCDF, HDF5 or Zarr file says are no data."""
    if isinstance(data, np.ndarray) or not hasattr(data, "dtype"):
        return []
    attributes = getattr(data, "attrs", None) or getattr(data, "__dict__", {})
    fills: list[Any] = [attributes.get(key) for key in ("_FillValue", "missing_value")]
    unwritten = (getattr(data, key, None) for key in ("fillvalue", "fill_value"))
    fills += [x for x in unwritten if np.isscalar(x) and x not in (0, 1)]  # not zeros() or ones()
    stored = data.encoding if hasattr(type(data), "encoding") else {}  # how xarray found it
    is_netcdf = re.search(r"\.nc|cdf", f"{stored.get('source')} {type(data).__module__}".lower())
    if is_netcdf and (default := _DEFAULTS.get(str(stored.get("dtype", data.dtype)))):
        scale, offset = stored.get("scale_factor", 1), stored.get("add_offset", 0)
        fills += [] if "_FillValue" in stored else [data.dtype.type(default) * scale + offset]
    return [x for fill in fills for x in np.ravel(fill) if isinstance(x, np.number) and x == x]


def masked(array: Array, fills: list[Any]) -> Array:
    if not fills:
        return array
    as_stored = np.array(fills, array.dtype if array.dtype.kind == "f" else None)
    return np.ma.masked_where(np.isin(array, as_stored), array)


class Masking:
    """An array on disk, whose slices come with its fill values masked."""

    def __init__(self, stored: Any, fills: list[Any]) -> None:
        self._stored, self._fills = stored, fills
        self.shape, self.dtype = stored.shape, stored.dtype
        self.chunks = getattr(stored, "chunks", None)

    def __getitem__(self, key: Any) -> Array:
        return masked(np.asanyarray(self._stored[key]), self._fills)
