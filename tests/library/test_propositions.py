"""The paper's propositions, as properties, over the real and the complex numbers."""

import autograd
import autograd.numpy as anp
import numpy as np
import oracles
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from oracles import adjoint, frames, normal, polar, problems

import psc
from psc._data.reading import read
from psc._kernels.polar import polar_rows
from psc._method.objective import evaluate


def both_fields(**options):
    return st.one_of(problems(**options), problems(**options, dtype=complex))


@given(both_fields(least=2))
def test_embedding_is_an_isometry(p):
    model = psc.PSC(p.alpha.shape[1], init=p.alpha, solver="none").fit(p.Y)
    embedded = model.inverse_transform(p.X)
    assert_allclose(psc.pairwise_distances(embedded), psc.pairwise_distances(p.X), atol=1e-10)
    assert_allclose(model.transform(embedded), p.X, atol=1e-10)


@given(both_fields())
def test_projection_is_equivariant(p):
    g = frames(p.rng, len(p.Y), p.Y.shape[2], p.Y.shape[2], dtype=p.Y.dtype)
    assert_allclose(psc.project(p.alpha, p.Y @ g), psc.project(p.alpha, p.Y) @ g, atol=1e-8)


@given(both_fields(least=20))
def test_whole_fit_is_equivariant_with_a_different_g_for_each_sample(p):
    Y = polar(p.alpha @ p.X + 0.1 * normal(p.rng, p.Y.shape, p.Y.dtype))
    (m, _, k), n = Y.shape, p.alpha.shape[1]
    g = frames(p.rng, m, k, k, dtype=p.Y.dtype)
    first, second = psc.PSC(n).fit(Y), psc.PSC(n).fit(Y @ g)
    assert_allclose(second.project(Y @ g), first.project(Y) @ g, atol=1e-7)
    if k < len(p.alpha):  # otherwise every direction captures the same energy
        assert_allclose(second.transform(Y @ g), first.transform(Y) @ g, atol=1e-7)


@given(both_fields())
def test_projection_is_the_nearest_point(p):
    nearest = psc.project(p.alpha, p.Y)
    assert oracles.span_gap(p.alpha, np.hstack(nearest)) < 1e-10
    best = psc.frame_distance(p.Y, nearest)
    for size in (1e-3, 0.1, 10):
        rivals = p.alpha @ polar(
            adjoint(p.alpha) @ nearest + size * normal(p.rng, (20, *p.X.shape), p.Y.dtype)
        )
        assert (psc.frame_distance(p.Y, rivals) >= best - 1e-9).all()


@given(both_fields())
def test_projection_is_continuous(p):
    moved = polar(p.Y + 1e-7 * normal(p.rng, p.Y.shape, p.Y.dtype))
    least = np.linalg.svdvals(adjoint(p.alpha) @ p.Y)[:, -1]
    shift = psc.frame_distance(psc.project(p.alpha, p.Y), psc.project(p.alpha, moved))
    assert (shift <= 1.01 * psc.frame_distance(p.Y, moved) / least + 1e-10).all()


@given(both_fields(room=1))
def test_radius_of_the_tube_is_exactly_root_two(p):
    away = normal(p.rng, len(p.alpha), p.Y.dtype)
    away -= p.alpha @ (adjoint(p.alpha) @ away)
    angles = np.array([0.3, 1.5, np.pi / 2 - 1e-6, np.pi / 2])[:, None]
    Y = np.repeat(p.alpha @ p.X[:1], 4, axis=0)
    Y[:, :, 0] = np.cos(angles) * Y[:, :, 0] + np.sin(angles) * away / np.linalg.norm(away)
    Y = Y @ frames(p.rng, 4, Y.shape[2], Y.shape[2], dtype=p.Y.dtype)
    model = psc.PSC(p.alpha.shape[1], init=p.alpha, solver="none").fit(p.Y)
    assert_allclose(psc.projection_error(p.alpha, Y), 2 - 2 * np.cos(angles[:, 0]), atol=1e-9)
    assert model.in_domain(Y).tolist() == [True, True, True, False]


def test_orthogonal_frames_are_root_2k_away():
    assert_allclose(psc.projection_error(np.eye(7)[:, :4], np.eye(7)[None, :, 4:]), [6])


@given(both_fields())
def test_error_is_2k_minus_twice_the_nuclear_norm(p):
    nuclear = [np.linalg.norm(adjoint(p.alpha) @ y, "nuc") for y in p.Y]
    errors = psc.projection_error(p.alpha, p.Y)
    assert_allclose(errors, 2 * p.Y.shape[2] - 2 * np.array(nuclear), atol=1e-10)
    assert_allclose(errors, psc.frame_distance(p.Y, psc.project(p.alpha, p.Y)) ** 2, atol=1e-9)


@given(both_fields())
def test_pca_is_optimal_without_noise(p):
    Y = p.alpha @ p.X
    model = psc.PSC(p.alpha.shape[1]).fit(Y)
    assert oracles.mse(model.alpha_pca_, Y) < 1e-12
    assert model.n_iter_ == 0


@given(both_fields())
def test_pca_takes_the_leading_eigenvectors_without_centring(p):
    n = p.alpha.shape[1]
    model = psc.PSC(n, solver="none").fit(p.Y)
    sigma = np.linalg.svdvals(np.hstack(p.Y))
    assert_allclose(model.singular_values_, sigma, atol=1e-6)
    assert_allclose(np.linalg.norm(adjoint(model.alpha_pca_) @ p.Y) ** 2, np.sum(sigma[:n] ** 2))


@given(both_fields())
def test_gradient_agrees_with_autograd(p):
    def f(alpha):
        values = [anp.linalg.svd(anp.dot(adjoint(y), alpha), False, False) for y in p.Y]
        return sum(anp.sum(v) for v in values) / len(p.Y)

    assert_allclose(
        evaluate(p.alpha, read(p.Y)).gradient, autograd.grad(f)(p.alpha).conj(), atol=1e-8
    )


@pytest.mark.parametrize("k", [1, 2, 3, 4, 9])
@pytest.mark.parametrize("least", [1, 1 - 1e-9, 0.8, 0.1, 0.03, 4e-3, 1e-5, 0])
@pytest.mark.parametrize("dtype", [float, complex])
def test_fast_polar_factor_agrees_with_the_svd(rng, k, least, dtype):
    sigma = rng.uniform(least, 1, (200, k))
    sigma[:, 0] = sigma[::2, 1:2] = least
    b = (frames(rng, 200, k, k, dtype=dtype) * sigma[:, None]) @ frames(
        rng, 200, k, k + 2, dtype=dtype
    )
    factor, nuclear, margin = polar_rows(b)
    assert_allclose(nuclear, sigma.sum(axis=1), atol=1e-11)
    assert ((margin > 1e-10) == (least > 0)).all()
    if least > 0:
        assert_allclose(factor, polar(b), atol=1e-9)


def test_rank_test_does_not_underflow_like_a_determinant():
    y = np.vstack([0.08 * np.eye(50), np.sqrt(1 - 0.08**2) * np.eye(50)])
    assert psc.PSC(50, init=np.eye(100, 50), solver="none").fit([y]).support_.all()
