"""`sample_weight`, and `balanced_weights`."""

import numpy as np
import pytest
import sklearn
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from oracles import adjoint, frames, span_gap
from sklearn.pipeline import make_pipeline

import psc
from psc._method import balance, spectrum
from psc.datasets import noisy_frames, torus_bundle


def assert_equals_repeats(Y, n, weights, kind=psc.PSC, stored=None, **options):
    given, repeated = Y if stored is None else stored, np.repeat(Y, weights, axis=0)
    model = kind(n, **options).fit(given, sample_weight=weights)
    expected = kind(n, **options).fit(repeated)
    assert_allclose(model.alpha_, expected.alpha_, atol=1e-4)
    assert_allclose(model.alpha_pca_, expected.alpha_pca_, atol=1e-6)
    assert_allclose(model.singular_values_[:n], expected.singular_values_[:n])
    assert_allclose(model.mse_, expected.mse_, atol=1e-9)
    assert_array_equal(np.repeat(model.support_, weights), expected.support_)
    assert not model.support_[weights == 0].any()
    assert_allclose(model.score(given, sample_weight=weights), model.score(repeated))
    proofs = model.certify(given, sample_weight=weights), model.certify(repeated)
    assert_allclose(*([proof.mse, proof.lower_bound] for proof in proofs), rtol=1e-6)


@pytest.mark.parametrize("dtype", [float, complex])
@pytest.mark.parametrize("N", [9, 100, 1000], ids=["dense", "columns", "span"])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"solver": "pymanopt"},
        {"solver": "none"},
        {"search": "global", "random_state": 0},
        {"init": "ransac", "ransac_p": 1, "ransac_tau": 2},
        {"kind": psc.GrassmannPSC},
    ],
    ids=str,
)
def test_integer_weights_equal_repeated_samples(rng, N, options, dtype):
    Y, _ = noisy_frames(30, N, 4, 2, 0.5, dtype=dtype, random_state=rng)
    assert_equals_repeats(Y, 4, rng.integers(4, size=30), **options)


def test_on_stored_data(Y, rng, store):
    assert_equals_repeats(Y, 4, rng.integers(4, size=40), stored=store(Y))


def test_on_the_iterative_and_sparse_routes(Y, rng, monkeypatch):
    torus, weights = torus_bundle(rng.random((400, 2))), rng.integers(1, 4, size=400)
    weighted, repeated = (
        psc.PSC(3).fit(torus, None, weights),
        psc.PSC(3).fit(torus.repeat(weights, 0)),
    )
    assert span_gap(weighted.alpha_, repeated.alpha_) < 1e-3
    monkeypatch.setattr(spectrum, "DENSE_LIMIT", 3)
    assert_equals_repeats(Y, 4, rng.integers(4, size=40))


@given(st.integers(0, 2**32))
def test_a_weighted_bound_is_never_false(seed):
    rng = np.random.default_rng(seed)
    Y, weights = frames(rng, 6, 3, 1), rng.random(6) ** 4
    errors = 2 - 2 * np.linalg.norm(frames(rng, 4000, 1, 3, 2).mT @ Y, axis=(2, 3))
    proof = psc.PSC(2).fit(Y, sample_weight=weights).certify(Y, weights)
    assert proof.lower_bound <= np.average(errors, axis=1, weights=weights).min()


@pytest.mark.parametrize("scale", [1e-300, 1e300])
def test_only_the_ratios_matter(Y, rng, scale):
    weights = rng.random(40)
    fits = (psc.PSC(4).fit_transform(Y, sample_weight=w) for w in (weights, scale * weights))
    assert_allclose(*fits, atol=1e-9)


def test_weights_pass_through_a_pipeline_and_an_error_curve(Y, rng):
    weights = rng.random(40)
    expected = psc.PSC(4).fit(Y, sample_weight=weights)
    by_name = make_pipeline(psc.PSC(4)).fit(Y, psc__sample_weight=weights)
    assert_allclose(by_name.score(Y, sample_weight=weights), -expected.mse_)
    with sklearn.config_context(enable_metadata_routing=True):
        routed = make_pipeline(psc.PSC(4).set_fit_request(sample_weight=True), "passthrough")
        assert_allclose(routed.fit_transform(Y, sample_weight=weights), expected.transform(Y))
    assert_allclose(psc.error_curve(Y, [4], sample_weight=weights), [expected.mse_])


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ([1] * 7 + [-1] * 33, "negative at index 7"),
        ([1] * 39 + [np.nan], "NaN or inf.*39"),
        ([np.inf] * 40, "NaN or inf"),
        ([0] * 40, "all zero"),
        ([1] * 39, r"one number for each sample, shape \(40,\)"),
        (np.ones((40, 1)), "one number for each sample"),
        ([1j] * 40, "complex"),
        ("balanced", "text"),
    ],
)
def test_bad_weights_are_refused(Y, model, weights, message):
    for call in (psc.PSC(4).fit, psc.PSC(4).fit_transform, model.score, model.certify):
        with pytest.raises((TypeError, ValueError), match=f"sample_weight.*{message}"):
            call(Y, sample_weight=weights)


@pytest.mark.parametrize("dtype", [float, complex])
@pytest.mark.parametrize("N", [9, 70])
def test_balanced_weights_follow_their_formula_in_any_basis(rng, N, dtype, store, monkeypatch):
    monkeypatch.setattr(balance, "_AT_ONCE", 6 * N if N < 10 else 20 * N)
    Y = frames(rng, 20, N, 2, dtype=dtype)
    C = np.mean(Y @ adjoint(Y), axis=0)
    expected = 1 / np.trace(adjoint(Y) @ C @ Y, axis1=1, axis2=2).real
    bases = Y @ rng.normal(size=(20, 2, 2))
    for data in (bases, store(bases)):
        assert_allclose(psc.balanced_weights(data), expected / expected.mean())
