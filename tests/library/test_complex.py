"""Complex frames. The paper's propositions over C are in test_propositions.py."""

import numpy as np
import oracles
import pytest
from hypothesis import given
from numpy.testing import assert_allclose, assert_array_equal
from oracles import adjoint, frames, normal, problems, real_form, span_gap
from scipy.spatial.distance import pdist, squareform

import psc
from psc._method import spectrum
from psc.datasets import noisy_frames, uniform_frames


@pytest.fixture
def Z():
    return noisy_frames(40, 9, 4, 2, 0.5, dtype=complex, random_state=0)[0]


@pytest.mark.parametrize("solver", ["auto", "pymanopt"])
@pytest.mark.parametrize("shape", [(40, 9, 3, 1), (40, 9, 4, 3), (9, 50, 6, 4), (9, 2000, 4, 2)])
def test_the_real_form_has_twice_the_error(shape, solver):
    Z, n = noisy_frames(*shape, 0.6, dtype=complex, random_state=0)[0], shape[2]
    model, real = psc.PSC(n, solver=solver).fit(Z), psc.PSC(2 * n).fit(real_form(Z))
    assert_allclose(2 * model.mse_, real.mse_, atol=1e-8)
    assert_allclose(model.mse_, oracles.mse(model.alpha_, Z), atol=1e-10)
    assert span_gap(real.alpha_, real_form(model.alpha_)) < 1e-4
    assert_allclose(np.repeat(model.singular_values_, 2), real.singular_values_, atol=1e-7)
    assert_allclose(2 * model.certify(Z).lower_bound, real.certify(real_form(Z)).lower_bound, 1e-4)


def test_the_iterative_route(monkeypatch):
    Z, _ = noisy_frames(80, 100, 3, 2, 0.3, dtype=complex, random_state=0)
    expected = psc.PSC(3).fit(Z)
    monkeypatch.setattr(spectrum, "DENSE_LIMIT", 5)
    model = psc.PSC(3).fit(Z)
    assert_allclose(model.alpha_, expected.alpha_, atol=1e-6)
    assert model.certify(Z).is_optimal


def test_blocks(Z, store):
    model, stored = psc.PSC(4).fit(Z), store(Z.astype("c8"))
    assert_allclose(psc.PSC(4).fit_transform(stored), model.transform(Z), atol=1e-5)


def test_sparse_symmetric_data_in_any_phases_and_order(rng):
    Z = psc.datasets.torus_bundle(rng.random((400, 2))) * np.exp(1j * rng.random((200, 1)))
    first, second = (
        psc.PSC(3).fit(rng.permutation(Z @ frames(rng, 400, 2, 2, dtype=complex))) for _ in "ab"
    )
    assert span_gap(first.alpha_, second.alpha_) < 1e-3
    assert_allclose(first.mse_, oracles.mse(first.alpha_, Z))


@pytest.mark.parametrize(("n", "k"), [(1, 1), (2, 1), (2, 2)])
def test_bound_and_global_search_against_brute_force(rng, n, k):
    Z, every = frames(rng, 8, 3, k, dtype=complex), frames(rng, 8000, 1, 3, n, dtype=complex)
    best = (2 * k - 2 * np.linalg.svdvals(adjoint(every) @ Z).sum(axis=2).mean(axis=1)).min()
    model = psc.PSC(n, search="global", init="random", random_state=0).fit(Z)
    assert 0.8 * best < model.certify(Z).lower_bound <= model.mse_ <= best


@pytest.mark.parametrize("output", ["projector", "vector", "basis"])
def test_grassmann_round_trip_through_a_file(Z, rng, output, tmp_path):
    start = frames(rng, 9, 4, dtype=complex)
    psc.GrassmannPSC(4, output=output, init=start).fit(Z @ normal(rng, (40, 2, 2), complex)).save(
        tmp_path / "m"
    )
    model = psc.load(tmp_path / "m")
    assert_array_equal(model.init, start)
    back = model.inverse_transform(model.transform(Z))
    assert psc.grassmann_distance(back, psc.PSC(4).fit(Z).project(Z)).max() < 1e-4


def test_vector_output_is_real_and_keeps_projector_distances(Z):
    features = psc.GrassmannPSC(4, output="vector").fit_transform(Z)
    assert (features.shape, features.dtype) == ((40, 16), float)
    expected = psc.pairwise_distances(psc.PSC(4).fit_transform(Z), metric="projector")
    assert_allclose(squareform(pdist(features)), expected, atol=1e-7)


@given(problems(least=3, dtype=complex))
def test_geometry_agrees_with_the_real_form(p):
    Z, R = p.Y, real_form(p.Y)
    assert_allclose(psc.principal_angles(*Z[:2]), psc.principal_angles(*R[:2])[::2], atol=1e-7)
    for metric in ("frame", "geodesic", "projector"):
        expected = psc.pairwise_distances(R, metric=metric) / np.sqrt(2)
        assert_allclose(psc.pairwise_distances(Z, metric=metric), expected, atol=3e-7)
    assert_allclose(real_form(psc.frechet_mean(Z)), psc.frechet_mean(R), atol=1e-8)
    assert_allclose(2 * psc.frechet_variance(Z), psc.frechet_variance(R), atol=1e-10)
    assert psc.grassmann_distance(real_form(psc.grassmann_mean(Z)), psc.grassmann_mean(R)) < 1e-7
    assert_allclose(psc.orthonormalize(3 * Z), Z, atol=1e-12)


def test_each_constructor_finds_the_planted_subspace(Z, rng):
    for found in (
        psc.frames.from_projectors(Z @ adjoint(Z)),
        psc.frames.from_symmetric(Z @ adjoint(Z) - 3 * np.eye(9), 2),
        psc.frames.from_samples(normal(rng, (40, 5, 2), complex) @ Z.mT, 2),
    ):
        assert psc.grassmann_distance(found, Z).max() < 1e-9
    with pytest.raises(ValueError, match="not Hermitian"):
        psc.frames.from_symmetric(Z @ Z.mT, 2)


def test_an_imaginary_part_is_never_dropped(Y, Z, model):
    flat = psc.GrassmannPSC(4).fit(Y)
    for call in (
        *(lambda f=f: f(Z) for f in (model.transform, model.score, model.certify, model.project)),
        lambda: model.inverse_transform(1j * model.transform(Y)),
        lambda: flat.inverse_transform(flat.transform(Y) + 0j),
        lambda: psc.PSC(2, init=Z[0]).fit(Y),
        lambda: psc.error_curve(Y, [3], held_out=Z),
        lambda: psc.datasets.mobius_bundle([0.5j]),
    ):
        with pytest.raises(TypeError, match="is complex"):
            call()
    assert_allclose(psc.orthonormalize(Z.astype(object)), Z, atol=1e-12)
    assert_allclose(psc.projection_error(model.alpha_, 1j * Y).mean(), model.mse_)


def test_real_data_stays_real_and_a_complex_model_takes_it(Y, Z, model):
    assert model.alpha_.dtype == model.transform(Y).dtype == float
    wide = noisy_frames(9, 2000, 4, 2, 0.5, dtype=complex, random_state=0)[0]
    for data in (Z, wide):
        fitted, real = psc.PSC(4).fit(data), psc.orthonormalize(data.real)
        assert_allclose(fitted.transform(real), fitted.transform(real + 0j), atol=1e-12)
        assert_allclose(fitted.certify(real).gap, fitted.certify(real + 0j).gap, atol=1e-6)


def test_uniform_complex_frames_have_no_preferred_phase():
    Z = uniform_frames(4000, 3, 2, dtype=complex, random_state=0)
    assert np.abs(np.mean(Z**2, axis=0)).max() < 0.03
    assert_allclose(np.mean(np.abs(Z) ** 2, axis=0), 1 / 3, atol=0.02)
    with pytest.raises(ValueError, match="float or complex"):
        uniform_frames(1, 3, 2, dtype=int)


def test_a_shape_forgets_place_size_and_turn_but_not_a_mirror(rng):
    shape, turn = rng.normal(size=(7, 2)), np.array([[0.6, 0.8], [-0.8, 0.6]])
    Z = psc.frames.from_shapes([shape, 1e3 * shape @ turn + [5, -2], shape * [1, -1]])
    assert Z.shape == (3, 7, 1)
    assert_allclose(Z[1], (0.6 + 0.8j) * Z[0], atol=1e-12)
    assert psc.grassmann_distance(Z[0], Z[2]) > 0.5
    assert_allclose(psc.frames.from_shapes([shape @ [1, 1j]]), Z[:1])
    for bad, message in [([shape, np.ones((7, 2))], "shape 1 coincide"), (shape, "single shape")]:
        with pytest.raises(ValueError, match=message):
            psc.frames.from_shapes(bad)
