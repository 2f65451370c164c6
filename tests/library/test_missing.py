"""A fill value or a masked entry is never taken for a measurement."""

from collections import deque

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose

import psc
from psc.frames import from_samples, from_shapes, from_symmetric, from_video

DATA = np.random.default_rng(0).integers(-99, 99, (12, 6, 2)).astype(float)
CALLS = {
    "fit": psc.PSC(3).fit,
    "fit to bases": psc.GrassmannPSC(3).fit,
    "orthonormalize": psc.orthonormalize,
    "mean": psc.grassmann_mean,
    "distance": lambda A: psc.grassmann_distance(A, DATA),
    "pairwise": lambda A: psc.pairwise_distances(A, metric="projector"),
    "sets": lambda A: from_samples(A, 1),
    "shapes": from_shapes,
    "video": lambda A: from_video(A, 2),
}
each_call = pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)


def holed(fill, dtype=float):
    array = DATA.astype(dtype)
    array[0, 4, 1] = fill
    return array


def assert_refused(call, data):
    with pytest.raises(ValueError, match="missing values") as caught:
        call(data)
    assert "orthonormalize" not in str(caught.value)


@each_call
@pytest.mark.parametrize(
    "array",
    [
        holed(9.969209968386869e36),
        holed(9.969209968386869e36, "f4"),
        holed(9.96921e36, complex),
        holed(-2147483647, "i4"),
        holed(-9223372036854775806, "i8"),
    ],
    ids=["double", "single", "from text", "int32", "int64"],
)
def test_netcdfs_defaults(call, array):
    assert_refused(call, array)


def test_and_in_stored_data_tables_weights_and_matrices(store):
    array = holed(9.969209968386869e36)
    assert_refused(psc.GrassmannPSC(3).fit, store(array))
    assert_refused(psc.GrassmannPSC(3).fit, pd.DataFrame(array[:, :, 1]))
    assert_refused(lambda w: psc.grassmann_mean(DATA[:6], w), abs(array[0, :, 1]))
    assert_refused(lambda a: from_symmetric([a + a.T], 1), array[:6, :, 1])


@each_call
@pytest.mark.parametrize("key", ["_FillValue", "missing_value"])
@pytest.mark.parametrize("holder", ["xarray", "dask", "list", "hdf5"])
def test_a_value_that_the_file_names(call, key, holder, tmp_path):
    given = xr.DataArray(holed(-999.9, "f4"), attrs={key: -999.9})
    if holder == "hdf5":
        with pytest.importorskip("h5py").File(tmp_path / "a.h5", "w") as file:
            file["Y"] = given.values
            file["Y"].attrs[key] = [-999.9]
            assert_refused(call, file["Y"])
    elif holder == "dask":
        pytest.importorskip("dask")
        assert_refused(call, given.chunk({"dim_0": 5}))
    else:
        assert_refused(call, list(given) if holder == "list" else given)


def test_the_unwritten_part_of_an_hdf5_dataset(tmp_path):
    with pytest.importorskip("h5py").File(tmp_path / "a.h5", "w") as file:
        stored = file.create_dataset("Y", DATA.shape, float, fillvalue=-9999)
        stored[:11] = DATA[:11]
        assert_refused(psc.grassmann_mean, stored)
        stored[11] = DATA[11]
        assert_allclose(psc.grassmann_mean(stored), psc.grassmann_mean(DATA))
        file["zeros"] = holed(0)
        assert_allclose(psc.grassmann_mean(file["zeros"]), psc.grassmann_mean(holed(0)))


@pytest.mark.parametrize("packing", [{}, {"scale_factor": 0.01, "add_offset": 273.15}], ids=str)
@pytest.mark.parametrize(
    "counts", [holed(-32767, "i2"), holed(-2147483647, "i4")], ids=["16", "32"]
)
def test_a_default_in_a_netcdf_file_is_found_though_it_is_packed(counts, packing, tmp_path):
    xr.DataArray(counts, attrs=packing, name="Y").to_netcdf(tmp_path / "a.nc", engine="scipy")
    with xr.open_dataset(tmp_path / "a.nc", engine="scipy") as file:
        file.Y.encoding.setdefault("source", str(tmp_path / "a.nc"))  # as the netCDF4 engine does
        assert_refused(psc.grassmann_mean, file.Y)
        assert_allclose(psc.grassmann_mean(file.Y[1:]), psc.grassmann_mean(file.Y.values[1:]))


def test_elsewhere_the_default_of_16_bits_is_a_count():
    assert_allclose(psc.grassmann_mean(holed(-32767, "i2")), psc.grassmann_mean(holed(-32767)))


@each_call
@pytest.mark.parametrize(
    "hold",
    [
        list,
        deque,
        lambda array: array.astype(object),
        lambda array: [list(sample) for sample in array],
        lambda array: tuple(tuple(map(list, sample)) for sample in array),
    ],
    ids=["samples", "deque", "objects", "rows", "entries"],
)
def test_a_mask_at_any_depth(call, hold):
    assert_refused(call, hold(np.ma.masked_equal(holed(500), 500)))
