"""A fit keeps every sample, even those that its start has lost."""

import numpy as np
import oracles
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from oracles import frames

import psc
from psc._method import spectrum

AXES = np.eye(6)[[0] * 60 + [1] * 40]
BEST = 2 - 2 * np.hypot(0.6, 0.4)


def own_channels(rng, dtype):
    """Groups of frames, each on channels that no other uses; and an n too small for them all."""
    k, count = int(rng.integers(1, 4)), int(rng.integers(3, 7))
    width = k + int(rng.integers(3))
    blocks = np.eye(count * width).reshape(-1, count, width).swapaxes(0, 1)
    groups = [b @ frames(rng, int(rng.integers(2, 12)), width, k, dtype=dtype) for b in blocks]
    return np.concatenate(groups), k + int(rng.integers(k + 1))


@pytest.mark.parametrize(
    "options",
    [{}, {"solver": "pymanopt"}, {"search": "global"}, {"init": np.eye(6, 1)}, {"init": "ransac"}],
    ids=["default", "pymanopt", "global", "given", "ransac"],
)
@pytest.mark.parametrize("dtype", [float, complex, "f4"])
def test_two_axes_get_their_compromise(options, dtype):
    model = psc.PSC(1, random_state=0, **options).fit(AXES.astype(dtype))
    assert model.support_.all() and model.in_domain(AXES).all()
    assert_allclose([model.mse_, -model.score(AXES), model.mse_history_[0]], [BEST, BEST, 0.8])


def test_so_they_do_when_weighted_wide_or_stored(store):
    weighted = psc.PSC(1).fit(np.eye(6)[:2], sample_weight=[3, 2])
    wide, stored = (psc.PSC(1).fit(Y) for Y in (np.pad(AXES, [(0, 0), (0, 9000)]), store(AXES)))
    assert_allclose([weighted.mse_, wide.mse_, stored.mse_], BEST)
    assert_allclose(psc.error_curve(store(AXES), [1, 2]), [BEST, 0], atol=1e-9)


@pytest.mark.parametrize("weight", [1e-3, 1e-6, 1e-8])
def test_a_sample_that_counts_for_little_is_brought_in_too(weight):
    model = psc.PSC(1).fit(np.eye(3)[:2], sample_weight=[1, weight])
    assert model.support_.all() and model.in_domain(np.eye(3)[:2]).all()


@pytest.mark.parametrize("n", [1, 2, 3, 4])
def test_many_lost_groups_spread_over_all_the_dimensions(n):
    """The best shadows are in proportion to the groups' sizes, with squares that add up to n."""
    counts = np.arange(20, 30)
    model = psc.PSC(n).fit(np.eye(10).repeat(counts, axis=0))
    assert_allclose(model.mse_, 2 - 2 * n**0.5 * np.linalg.norm(counts / counts.sum()))


@pytest.mark.parametrize("route", ["dense", "gram", "span", "sparse", "iterative"])
@pytest.mark.parametrize("dtype", [float, complex])
@settings(max_examples=10)
@given(seed=st.integers(0, 2**32))
def test_the_fit_owes_nothing_to_the_bases_or_the_order(route, dtype, seed):
    rng = np.random.default_rng(seed)
    Y, n = own_channels(rng, dtype)
    m, N, k = Y.shape
    if route in ("gram", "span"):
        Y = frames(rng, max(2 * m * k, N) if route == "gram" else 3000, N, dtype=dtype) @ Y
    elif route == "sparse":
        Y = np.pad(Y, [(0, 0), (0, 5000), (0, 0)])
    weights, order = rng.uniform(0.2, 2, m), rng.permutation(m)
    with pytest.MonkeyPatch.context() as patch:
        if route == "iterative":
            patch.setattr(spectrum, "DENSE_LIMIT", 2)
        first = psc.PSC(n).fit(Y, sample_weight=weights)
        turned = (Y @ frames(rng, m, k, k, dtype=dtype))[order]
        second = psc.PSC(n).fit(turned, sample_weight=weights[order])
    assert first.support_.all() and first.in_domain(Y).all()
    assert_allclose(first.mse_, -first.score(Y, sample_weight=weights))
    assert psc.grassmann_distance(first.alpha_, second.alpha_) < 1e-3


def test_trimming_leaves_out_its_share_and_no_more():
    Y = np.eye(6)[[0] * 45 + [1] * 40 + [2] * 15]
    model = psc.PSC(1, trim=0.15, random_state=0).fit(Y)
    assert model.support_.tolist() == [True] * 85 + [False] * 15
    assert_allclose(model.mse_, 2 - 2 * np.hypot(45, 40) / 85)


def test_a_start_that_is_kept_reports_its_error_on_every_sample():
    with pytest.warns(psc.OutsideDomainWarning, match="40 of 100"):
        model = psc.PSC(1, solver="none").fit(AXES)
    assert model.support_.all() and model.mse_ == pytest.approx(0.8)


@pytest.mark.parametrize("precision", ["f4", "f2"])
def test_a_right_angle_is_outside_the_domain_in_any_precision(rng, precision):
    basis = frames(rng, 8, 8)
    model, Y = psc.PSC(2).fit(basis[:2]), basis[1:4].astype(precision)
    assert model.in_domain(Y).tolist() == [True, False, False]
    for call in (
        model.transform,
        lambda _: psc.project(model.alpha_.astype(precision), basis[1:4]),
    ):
        with pytest.warns(psc.OutsideDomainWarning, match="2 of 3"):
            assert np.isnan(call(Y)).all(axis=1).tolist() == [False, True, True]
    assert oracles.mse(model.alpha_, basis[:2, :, None]) < 1e-12
