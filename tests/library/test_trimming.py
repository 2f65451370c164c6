"""`trim`: least trimmed squares."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from oracles import frames
from sklearn.exceptions import ConvergenceWarning

import psc
from psc.datasets import noisy_frames


def arc_and_clump(rng, share):
    angle, bad = rng.uniform(-0.6, 0.6, 200), np.arange(200) < 200 * share
    points = np.column_stack([np.cos(angle), np.sin(angle), 0 * angle])
    points[bad] = [0.3, 0.5, 0.8]
    return psc.orthonormalize(points + 0.02 * rng.normal(size=(200, 3))), np.eye(3, 2), bad


def two_populations(rng, share, m=300, N=40, dtype=float):
    (good, alpha), (other, _) = (
        noisy_frames(m, N, 5, 2, 0.1, dtype=dtype, random_state=rng) for _ in "ab"
    )
    bad = rng.permutation(m) < m * share
    return np.where(bad[:, None, None], other, good), alpha, bad


def degrees_off(model, alpha):
    return np.degrees(psc.grassmann_distance(model.alpha_, alpha))


@pytest.mark.parametrize("make", [arc_and_clump, two_populations])
@pytest.mark.parametrize("seed", range(8))
def test_a_planted_alpha_comes_back_from_forty_percent_outliers(make, seed):
    Y, alpha, bad = make(np.random.default_rng(seed), 0.4)
    model = psc.PSC(alpha.shape[1], trim=0.45, random_state=seed).fit(Y)
    assert degrees_off(model, alpha) < 3 < degrees_off(psc.PSC(alpha.shape[1]).fit(Y), alpha)
    assert not model.support_[bad].any()
    errors = psc.projection_error(model.alpha_, Y)
    assert model.support_.sum() == round(0.55 * len(Y))
    assert errors[model.support_].max() < errors[~model.support_].min()
    assert_allclose(model.mse_, errors[model.support_].mean())
    assert (np.diff(model.mse_history_) <= 1e-12).all()
    assert model.certify(Y, sample_weight=model.support_).is_optimal
    assert not model.certify(Y).is_optimal


@pytest.mark.parametrize("size", [(3000, 20), (80, 2500), (80, 200)], ids=["many", "span", "wide"])
def test_on_data_of_other_shapes(rng, size):
    Y, alpha, bad = two_populations(rng, 0.35, *size)
    model = psc.PSC(5, trim=0.4, random_state=0).fit(Y)
    assert not model.support_[bad].any()
    assert degrees_off(model, alpha) < 5


def test_with_weights_complex_bases_and_blocks_at_once(rng, store):
    Y, alpha, bad = two_populations(rng, 0.6, 48, 8, complex)
    weights = np.where(bad, 1, rng.integers(3, 6, 48))  # the outliers are the majority by count
    bases = Y @ rng.normal(size=(48, 2, 2))
    model = psc.GrassmannPSC(5, trim=0.4, random_state=0).fit(store(bases), sample_weight=weights)
    repeated = psc.PSC(5, trim=0.4, random_state=1).fit(Y.repeat(weights, axis=0))
    assert not model.support_[bad].any()
    assert max(degrees_off(model, alpha), degrees_off(repeated, alpha)) < 5


def test_from_one_start_integer_weights_equal_repeats(rng):
    Y, alpha, _ = two_populations(rng, 0.3, 60)
    weights, options = rng.integers(4, size=60), {"trim": 0.4, "init": alpha}
    model = psc.PSC(5, **options).fit(Y, sample_weight=weights)
    repeated = psc.PSC(5, **options).fit(Y.repeat(weights, axis=0))
    assert_allclose(model.alpha_, repeated.alpha_, atol=1e-8)
    assert_array_equal(model.support_.repeat(weights), repeated.support_)


@pytest.mark.parametrize("solver", ["auto", "pymanopt", "none"])
def test_the_seed_fixes_the_result_in_any_bases(rng, solver):
    Y, alpha, _ = two_populations(rng, 0.3, 100)
    first, second = (
        psc.PSC(5, trim=0.4, solver=solver, random_state=3).fit(data)
        for data in (Y, Y @ frames(rng, 100, 2, 2))
    )
    assert_allclose(first.alpha_, second.alpha_, atol=1e-6)
    assert degrees_off(first, alpha) < 5


def test_exact_data_loses_no_sample():
    Y, _ = noisy_frames(50, 8, 3, 2, random_state=0)
    assert psc.PSC(3, trim=0.3, random_state=0).fit(Y).support_.all()


def test_max_iter_counts_the_steps_of_every_round(rng):
    with pytest.warns(ConvergenceWarning):
        model = psc.PSC(3, trim=0.3, max_iter=4, random_state=0).fit(frames(rng, 60, 9, 2))
    assert model.n_iter_ == 4


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"trim": 0.5}, "trim must be below 0.5"),
        ({"trim": -0.1}, "trim must be"),
        ({"trim": True}, "trim must be"),
        ({"trim": 0.1, "init": "ransac"}, "trim and init='ransac'"),
        ({"trim": 0.1, "search": "global"}, "trim cannot go with search='global'"),
        ({"trim": 0.45}, "keeps only 3 of 5"),
    ],
)
def test_what_has_no_meaning_is_refused_by_name(Y, options, message):
    with pytest.raises(ValueError, match=message):
        psc.PSC(6, **options).fit(Y[:5])
