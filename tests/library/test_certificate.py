import numpy as np
import oracles
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from oracles import frames, polar, problems

import psc
from psc._data.reading import read
from psc._kernels import eigen
from psc._method import spectrum
from psc._method.bound import lower_bound
from psc.datasets import mobius_bundle, noisy_frames, torus_bundle


def frozen(alpha, k):
    return psc.PSC(alpha.shape[1], init=alpha, solver="none").fit([alpha[:, :k]])


@pytest.mark.parametrize(("n", "k"), [(1, 1), (2, 1), (2, 2)])
@pytest.mark.parametrize("m", [2, 5, 30])
def test_bound_and_global_search_against_brute_force(rng, n, k, m):
    Y = frames(rng, m, 3, k)
    every = frames(rng, 8000, 1, 3, n)
    best = (2 * k - 2 * np.linalg.svdvals(every.mT @ Y).sum(axis=2).mean(axis=1)).min()
    model = psc.PSC(n, search="global", random_state=0).fit(Y)
    assert model.mse_ <= best + 1e-9
    plain = 2 * k - 2 * np.sqrt(k * np.sum(model.singular_values_[:n] ** 2) / m)  # all S_i = I
    for fitted in (model, frozen(frames(rng, 3, n), k)):
        assert plain - 0.01 * best <= fitted.certify(Y).lower_bound <= min(best, model.mse_)


@pytest.mark.filterwarnings("ignore::psc.OutsideDomainWarning")
@given(problems(), st.sampled_from(["uniform", "outside", "low rank", "repeated", "axes"]))
def test_bound_is_never_false(p, kind):
    (m, N, k), n, Y = p.Y.shape, p.alpha.shape[1], p.Y
    if kind == "outside" and n < N:
        Y[::2] = np.linalg.qr(p.alpha, mode="complete")[0][:, -k:]
    elif kind == "low rank":
        Y = frames(p.rng, N, min(n + 1, N)) @ frames(p.rng, m, min(n + 1, N), k)
    elif kind == "repeated":
        Y = Y[p.rng.integers(min(m, 3), size=m)]
    elif kind == "axes":
        Y = np.array([np.eye(N)[:, p.rng.permutation(N)[:k]] for _ in Y])
    proof = frozen(p.alpha, k).certify(Y)
    assert_allclose(proof.mse, oracles.mse(p.alpha, Y), atol=1e-9)
    rivals = [psc.PSC(n, init="random", random_state=seed).fit(Y) for seed in range(4)]
    best = min(rivals, key=lambda model: model.mse_)
    for bound in (proof.lower_bound, best.certify(Y).lower_bound):
        assert 0 <= bound <= oracles.mse(best.alpha_, Y) + 1e-13


@given(problems(room=1))
def test_any_witness_gives_a_true_bound(p):
    n = p.alpha.shape[1]
    witness = p.rng.normal(size=(len(p.alpha), n + 1)) * 10.0 ** p.rng.integers(-6, 3, n + 1)
    assert lower_bound(witness, read(p.Y), n)[0] <= psc.PSC(n).fit(p.Y).mse_ + 1e-13


@pytest.mark.parametrize("noise", [0.3, 3.0])
@pytest.mark.parametrize("dtype", [float, complex])
@pytest.mark.parametrize("columns", [4, 60, 500])
def test_matrix_free_bound_is_no_higher_than_the_exact_one(monkeypatch, rng, noise, dtype, columns):
    Y, _ = noisy_frames(150, 120, 3, 2, noise, dtype=dtype, random_state=0)
    weights = rng.uniform(0.5, 2, 150)
    model, data = psc.PSC(3).fit(Y, sample_weight=weights), read(Y).weighted(weights)
    exact = lower_bound(model.alpha_, data, 3)[0]
    monkeypatch.setattr(spectrum, "DENSE_LIMIT", 20)
    monkeypatch.setattr("psc._method.bound._GROUP_COLUMNS", columns)
    assert lower_bound(model.alpha_, data, 3)[0] <= exact + 1e-12
    if noise < 1 or columns == 500:
        assert model.certify(Y, weights).is_optimal
    # An eigensolver that has hardly started must not make the bound false.
    monkeypatch.setattr(eigen, "_MAX_SWEEPS", 1)
    assert lower_bound(model.alpha_, data, 3)[0] <= exact


def test_nor_does_an_eigensolver_that_has_missed_the_leading_vector(monkeypatch):
    Y, _ = noisy_frames(150, 120, 3, 1, 0.3, random_state=0)
    alpha = psc.PSC(3).fit(Y).alpha_
    exact, vectors = lower_bound(alpha, read(Y), 3)

    def all_but_the_first(multiply, start, n):
        found = vectors[:, 1 : 1 + start.shape[1]]
        return np.vecdot(found, multiply(found), axis=0), found

    monkeypatch.setattr(spectrum, "DENSE_LIMIT", 20)
    monkeypatch.setattr("psc._method.bound._GROUP_COLUMNS", 30)
    monkeypatch.setattr("psc._method.bound.iterate", all_but_the_first)
    assert lower_bound(alpha, read(Y), 3)[0] <= exact


def test_mobius_fit_is_proved_optimal_and_its_start_is_not(rng):
    Y = mobius_bundle(rng.random(1000))
    proof, start = psc.PSC(2).fit(Y).certify(Y), psc.PSC(2, solver="none").fit(Y).certify(Y)
    assert proof.is_optimal
    assert "Proved optimal" in repr(proof)
    assert not start.is_optimal
    assert start.gap == start.mse - start.lower_bound > 0.05
    assert "may be the bound's and not the fit's" in " ".join(repr(start).split())


@pytest.mark.parametrize(
    ("seed", "optimum"), list(enumerate([2.62192, 2.61287, 2.61911, 2.61826, 2.62293]))
)
def test_global_search_reaches_the_bound_on_the_diagonal_curve(seed, optimum):
    Y = torus_bundle(np.random.default_rng(seed).random((1000, 2))[:, [0, 0]])
    model = psc.PSC(2, search="global", random_state=seed + 100).fit(Y)
    assert_allclose(model.mse_, optimum, atol=1e-5)
    assert model.certify(Y).is_optimal


@given(problems())
def test_global_search_is_reproducible_and_never_worse(p):
    Y, n = polar(p.Y[:6] + p.Y[0]), p.alpha.shape[1]
    first, second = (psc.PSC(n, search="global", random_state=3).fit(Y) for _ in range(2))
    assert_array_equal(first.alpha_, second.alpha_)
    assert first.score(Y) >= psc.PSC(n).fit(Y).score(Y) - 1e-12
