"""Each fast path against the plain computation that it replaces."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from oracles import frames, span_gap

import psc
from psc._data.reading import read
from psc._kernels import eigen
from psc._method import curve
from psc._method.objective import evaluate
from psc.datasets import noisy_frames, torus_bundle


@pytest.mark.parametrize("shape", [(100, 80), (30, 80)], ids=["covariance", "columns"])
def test_either_square_matrix_gives_every_singular_value(shape):
    Y, _ = noisy_frames(*shape, 4, 2, 0.5, random_state=0)
    model = psc.PSC(4).fit(Y)
    vectors, sigma, _ = np.linalg.svd(np.hstack(Y))
    assert_allclose(model.singular_values_, sigma, atol=1e-9)
    assert span_gap(model.alpha_pca_, vectors[:, :4]) < 1e-10


def test_sparse_products_agree_with_dense_ones(rng):
    data, alpha = read(torus_bundle(rng.random((400, 2)))), frames(rng, 200, 3)
    assert data.packed is not None
    sparse = evaluate(alpha, data)
    data.packed = None
    for got, expected in zip(sparse, evaluate(alpha, data), strict=True):
        assert_allclose(got, expected, atol=1e-13)


@pytest.mark.parametrize("shape", [(60, 30), (10, 30), (10, 2000)])
def test_error_curve_shares_one_spectrum_and_equals_separate_fits(monkeypatch, shape):
    Y, _ = noisy_frames(*shape, 6, 2, 0.5, random_state=0)
    separate = [psc.PSC(n).fit(Y).mse_ for n in range(3, 25, 3)]
    made, make = [], curve.Spectrum
    monkeypatch.setattr(curve, "Spectrum", lambda *args: made.append(args) or make(*args))
    assert_allclose(psc.error_curve(Y, range(3, 25, 3)), separate, atol=1e-8)
    assert len(made) == 1


@pytest.mark.parametrize("k", [1, 2, 4])
def test_pairwise_distances_over_several_strips(rng, k):
    Y = frames(rng, 150, 9, k)
    expected = psc.grassmann_distance(Y[:, None], Y)
    assert_allclose(psc.pairwise_distances(Y, metric="geodesic"), expected, atol=2e-7)


def test_from_symmetric_on_matrices_large_enough_for_the_partial_solver(rng):
    basis = frames(rng, 3, 60, 60)
    matrices = basis * np.linspace(1, -9, 60) @ basis.mT
    assert_allclose(
        np.abs(psc.frames.from_symmetric(matrices, 5)), np.abs(basis[:, :, :5]), 0, 1e-10
    )
    with pytest.raises(ValueError, match="are equal"):
        psc.frames.from_symmetric(basis[:, :, :9] @ basis[:, :, :9].mT, 5)


@pytest.mark.parametrize("dtype", [float, complex])
@pytest.mark.parametrize("top", [[5, 4, 3, 2], [5, 5, 5, 2], [5, 4, 4, 4]], ids=str)
def test_every_eigenvalue_with_only_the_leading_vectors(rng, monkeypatch, dtype, top):
    monkeypatch.setattr(eigen, "_LARGE", 0)
    wanted, axes = np.append(top, np.linspace(1, 0, 56)), frames(rng, 60, 60, dtype=dtype)
    matrix = axes * wanted @ axes.conj().T
    values, vectors = eigen.decompose_leading(matrix, lambda _: 3)
    assert vectors.shape[1] == (60 if top[2] == top[3] else 3)
    assert_allclose(values, wanted, atol=1e-12)
    assert_allclose(matrix @ vectors[:, :3], vectors[:, :3] * wanted[:3], atol=1e-12)
    assert_allclose(vectors.conj().T @ vectors, np.eye(vectors.shape[1]), atol=1e-12)
