"""Each row of the table of input rules in docs/api.md."""

import os

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from oracles import polar
from scipy.sparse import csr_array

import psc


@pytest.mark.parametrize(
    "convert",
    [
        np.ndarray.tolist,
        list,
        np.asfortranarray,
        lambda Y: Y.astype("f4"),
        lambda Y: Y.astype(">f8"),
        lambda Y: np.broadcast_to(Y, Y.shape),
    ],
)
def test_other_containers_give_the_same_fit(Y, model, convert):
    assert_allclose(psc.PSC(4).fit_transform(convert(Y)), model.transform(Y), atol=1e-5)


def test_integers_and_tables(Y):
    assert psc.PSC(2).fit(np.eye(3, dtype=int)[[0, 1, 0]]).mse_ < 1e-12
    flat = Y[:, :, 0]
    expected = psc.PSC(3).fit_transform(Y[:, :, :1])[:, :, 0]
    for table in (flat, pd.DataFrame(flat), pd.DataFrame(flat).convert_dtypes()):
        assert_allclose(psc.PSC(3).fit_transform(table), expected)
    assert psc.PSC(3).fit(flat).project(flat).shape == flat.shape


@pytest.mark.parametrize("k", [1, 2])
def test_rounded_frames_are_the_nearest_frames_and_are_not_modified(Y, k):
    rounded = Y[:, :, :k].round(3)
    before = rounded.copy()
    assert_allclose(psc.PSC(4).fit(rounded).alpha_, psc.PSC(4).fit(polar(rounded)).alpha_, 0, 1e-9)
    assert_array_equal(rounded, before)


def spoil(Y, value):
    Y = Y.astype(type(value))
    Y[7, 0, 0] = value
    return Y


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda Y: spoil(Y, 2.0), r"Sample 7 .* y'y - I is \d.* psc.orthonormalize"),
        (lambda Y: spoil(Y, 1e200), "Sample 7 .* not orthonormal"),
        (lambda Y: Y.transpose(1, 2, 0), r"transpose\(2, 0, 1\) would fit"),
        (lambda Y: Y[:2].transpose(1, 2, 0), r"transpose\(2, 0, 1\) would fit"),
        (lambda Y: Y.mT, r"transpose\(0, 2, 1\) would fit"),
        (lambda Y: Y[:, :, 0].T, r"transpose\(1, 0\) would fit"),
        (lambda Y: spoil(Y, np.nan), "Sample 7 .* NaN"),
        (lambda Y: spoil(Y, np.inf), "Sample 7 .* inf"),
        (lambda Y: [Y[0], Y[1, :5]], "ragged"),
        (lambda Y: Y[:0], "empty"),
        (lambda Y: [], "empty"),
        (lambda Y: Y[0, :, 0], r"shape \(m, N, k\)"),
        (lambda Y: [["a", "b"]], "must hold numbers"),
        (lambda Y: csr_array(Y[:, :, 0]), "sparse"),
        (lambda Y: np.ma.masked_less(Y, 0), "masked"),
    ],
)
def test_bad_data_is_refused_by_name(Y, model, make, message):
    for call in (psc.PSC(4).fit, model.transform, model.certify):
        with pytest.raises((TypeError, ValueError), match=message):
            call(make(Y))


def test_wrong_sizes_after_the_fit(Y, model):
    with pytest.raises(ValueError, match="k = 2, but .* k = 1"):
        model.transform(Y[:, :, :1])
    with pytest.raises(ValueError, match="N = 9 .* N = 8"):
        model.transform(polar(Y[:, :8]))
    with pytest.raises(ValueError, match=r"\(m, 4, 2\)"):
        model.inverse_transform(Y)
    with pytest.raises(ValueError, match="n >= k = 2"):
        psc.project(np.eye(9, 1), Y)
    with pytest.raises(ValueError, match="columns of alpha are not orthonormal"):
        psc.projection_error(np.ones((9, 3)), Y)


@pytest.mark.parametrize("n", [1, 10, -1, 3.0, True, "3", None])
def test_n_components_states_what_is_allowed(Y, n):
    with pytest.raises(ValueError, match="integer from 2 to 9"):
        psc.PSC(n).fit(Y)


def test_numpy_integers_are_integers(Y):
    assert psc.PSC(np.int64(3), random_state=np.int32(1)).fit(Y).alpha_.shape == (9, 3)


@pytest.mark.parametrize(
    "option",
    [
        {"init": "svd"},
        {"init": np.eye(9, 3)},
        {"solver": "adam"},
        {"search": "all"},
        {"search": "global", "solver": "none"},
        {"tol": -1},
        {"tol": np.nan},
        {"max_iter": 0},
        {"ransac_p": 99},
        {"ransac_tau": 0},
        {"random_state": 1.5},
        {"output": "matrix"},
    ],
    ids=str,
)
def test_bad_options_are_refused_by_name(Y, option):
    with pytest.raises(ValueError, match=next(iter(option))):
        psc.GrassmannPSC(4, **option).fit(Y)


def test_results_too_large_for_memory_are_refused_at_once(Y, model):
    def says(ours):  # Windows refuses the allocation itself, so there the words are NumPy's
        return "Unable to allocate" if os.name == "nt" else ours

    with pytest.raises(MemoryError, match=says("GB")):
        model.transform(np.broadcast_to(Y[0], (10**12, 9, 2)))
    with pytest.raises(MemoryError, match=says("distance matrix")):
        psc.pairwise_distances(np.ones((2_000_000, 1)))
    with pytest.raises(MemoryError, match=says("work on A")):
        psc.pairwise_distances(np.broadcast_to(np.eye(1, 10**6), (10**6, 10**6)))
    with pytest.raises(MemoryError, match=says("one of the matrices")):
        psc.frames.from_symmetric(np.broadcast_to(1.0, (2, 10**6, 10**6)), 2)


def test_a_table_with_its_columns_reordered_is_refused(Y):
    table = pd.DataFrame(Y[:, :, 0], columns=list("abcdefghi"))
    model = psc.PSC(3).fit(table)
    assert model.score(table) == model.score(table.to_numpy())
    with pytest.raises(ValueError, match="column 'i' where .* 'a'"):
        model.transform(table.iloc[:, ::-1])


def test_one_frame_and_a_series_of_frames(Y, model):
    with pytest.raises(ValueError, match=r"pass Y\[None\]"):
        model.transform(Y[0])
    assert_allclose(model.transform(pd.Series(list(Y))), model.transform(Y))


def test_single_precision_rounding_is_not_a_direction(rng):
    bases = (rng.normal(size=(1, 5, 1)) * [1, 1 / 3]).astype("f4")
    for call in (psc.orthonormalize, psc.GrassmannPSC(2).fit):
        with pytest.raises(ValueError, match="rank-deficient"):
            call(bases)
