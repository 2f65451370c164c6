"""Where a fit ends, on symmetric, tied and weighted data, real and complex, on every route."""

from contextlib import contextmanager

import numpy as np
import oracles
import pytest
import symmetric
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from oracles import adjoint, frames, normal, polar
from sklearn.exceptions import ConvergenceWarning

import psc
from psc._data import reading
from psc._method import span, spectrum

ROUTES = {  # what to patch, and how many dimensions to put the data in
    "dense": ({}, None),
    "gram": ({}, 150),
    "span": ({(span, "_SMALL"): 0}, 700),
    "iterative": ({(spectrum, "DENSE_LIMIT"): 2}, 40),
    "blocks": ({(reading, "_MAX_COPY_BYTES"): 0, (reading, "MAX_BLOCK_BYTES"): 0}, None),
}


def everywhere(test):
    test = settings(max_examples=8)(given(seed=st.integers(0, 2**32))(test))
    test = pytest.mark.parametrize("dtype", [float, complex])(test)
    return pytest.mark.parametrize("route", ROUTES)(test)


@contextmanager
def on_route(route, Y, rng, dtype):
    """The same data, turned into as many dimensions as the route needs, and the turn."""
    patches, N = ROUTES[route]
    turn = frames(rng, N or Y.shape[1], Y.shape[1], dtype=dtype)
    with pytest.MonkeyPatch.context() as patch:
        for (module, name), value in patches.items():
            patch.setattr(module, name, value)
        yield turn @ Y, turn


def rings(rng):
    """alpha_PCA is the equator, which has no gradient, and any tilt of it is better."""
    low, high = symmetric.ring(0, 12), symmetric.ring(rng.uniform(79, 83), 6)
    return np.concatenate([low, high])


def cyclic_shifts(rng):
    N, k = int(rng.integers(5, 12)), int(rng.integers(1, 3))
    y = frames(rng, N, k)
    return np.array([np.roll(y, i, axis=0) for i in range(N)]), int(rng.integers(k + 1, N - 1))


def least_curvature(alpha, Y, step=1e-3):
    """The least curvature of the error at alpha, from a Hessian by differences of the gradient."""

    def gradient(a):
        G = np.mean(Y @ adjoint(polar(adjoint(a) @ Y)), axis=0)
        return -2 * (G - a @ (adjoint(a) @ G))

    beside = np.linalg.svd(alpha)[0][:, alpha.shape[1] :]
    units = [1, 1j] if np.iscomplexobj(alpha) else [1]
    moves = [u * np.outer(b, e) for u in units for b in beside.T for e in np.eye(alpha.shape[1])]
    changes = [gradient(polar(alpha + step * d)) - gradient(polar(alpha - step * d)) for d in moves]
    hessian = np.array([[np.vdot(d, c).real for d in moves] for c in changes]) / (2 * step)
    return np.linalg.eigvalsh(hessian + hessian.T)[0] / 2


@everywhere
def test_a_fit_leaves_the_hilltop_that_it_starts_on(route, dtype, seed):
    rng = np.random.default_rng(seed)
    plain = rings(rng)
    weights = np.repeat([rng.uniform(1, 1.2), 1], [12, 6])
    with on_route(route, plain, rng, dtype) as (Y, turn):
        for init in ("pca", turn[:, :2]):
            model = psc.PSC(2, init=init).fit(Y, sample_weight=weights)
            assert model.converged_ and model.mse_ < model.mse_history_[0] - 0.1
            assert (np.diff(model.mse_history_) <= 1e-12).all()


@pytest.mark.parametrize(
    "options",
    [{"solver": "pymanopt", "tol": 1e-4}, {"init": "ransac"}, {"trim": 0.01}, {"tol": 1e-11}],
    ids=str,
)
@pytest.mark.parametrize("precision", ["f8", "f4"])
def test_every_kind_of_fit_leaves_it(options, precision, rng):
    Y = (frames(rng, 3, 3) @ rings(rng)).astype(precision)
    assert psc.PSC(2, random_state=0, **options).fit(Y).mse_ < 0.42
    assert psc.PSC(2, solver="none").fit(Y).mse_ > 0.53


@everywhere
def test_no_fit_to_cyclic_shifts_ends_on_a_saddle(route, dtype, seed):
    rng = np.random.default_rng(seed)
    plain, n = cyclic_shifts(rng)
    with on_route(route, plain, rng, dtype) as (Y, turn):
        model = psc.PSC(n).fit(Y)
    inside = adjoint(turn) @ model.alpha_
    assert least_curvature(inside, plain) > -1e-3


def test_the_oracle_sees_a_hilltop(rng):
    assert least_curvature(np.eye(3, 2), rings(rng)) < -0.1


def test_a_start_that_is_best_already_is_kept(Y):
    best = psc.PSC(4, tol=1e-9).fit(Y)
    again = psc.PSC(4, init=best.alpha_).fit(Y)
    assert again.converged_ and again.n_iter_ == 0
    assert_allclose(again.alpha_, best.alpha_, atol=1e-12)


@pytest.mark.parametrize("options", [{}, {"trim": 0.2}, {"solver": "pymanopt"}], ids=str)
@pytest.mark.parametrize("dtype", [float, complex])
@pytest.mark.parametrize("route", ROUTES)
def test_a_start_at_the_optimum_has_converged_however_few_steps_are_allowed(
    route, dtype, options, rng
):
    plain = psc.datasets.noisy_frames(16, 6, 3, 2, 0.5, dtype=dtype, random_state=rng)[0]
    with on_route(route, plain, rng, dtype) as (Y, _):
        best = psc.PSC(3, trim=options.get("trim", 0), init=polar(np.hstack(Y[:2])[:, :3])).fit(Y)
        for max_iter in (1, 3):
            again = psc.PSC(3, init=best.alpha_, max_iter=max_iter, **options).fit(Y)
            assert again.converged_ and again.mse_ == pytest.approx(best.mse_, abs=1e-10)


def test_so_has_alpha_pca_where_it_fits_exactly():
    Y = psc.datasets.noisy_frames(20, 8, 3, 2, 0, random_state=0)[0]
    assert psc.PSC(3, max_iter=1).fit(Y).converged_


@pytest.mark.parametrize("init", ["pca", np.eye(3, 2)], ids=["pca", "given"])
def test_a_start_on_a_hilltop_has_not(init, rng):
    with pytest.warns(ConvergenceWarning):
        assert not psc.PSC(2, init=init, max_iter=1).fit(rings(rng)).converged_


@given(seed=st.integers(0, 2**32), max_iter=st.sampled_from([1, 2, 1000]))
@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
def test_with_equal_weights_trimming_never_ends_above_its_start(seed, max_iter):
    Y = psc.datasets.noisy_frames(20, 5, 2, 1, 0.6, random_state=seed)[0]
    model = psc.PSC(2, trim=0.3, init=psc.PSC(2).fit(Y).alpha_, max_iter=max_iter).fit(Y)
    assert model.mse_ <= model.mse_history_[0] + 1e-12


@everywhere
def test_trimming_keeps_exactly_the_best_fitting_samples(route, dtype, seed):
    rng = np.random.default_rng(seed)
    plain = psc.datasets.noisy_frames(16, 4, 2, 1, 0.6, dtype=dtype, random_state=rng)[0]
    counts, trim = rng.integers(1, 6, 16), rng.uniform(0.1, 0.45)
    for data, weights in [(plain, counts), (plain.repeat(counts, axis=0), np.ones(counts.sum()))]:
        with on_route(route, data, rng, dtype) as (Y, _):
            start = polar(np.hstack(Y[[0, -1]]))
            model = psc.PSC(2, trim=trim, init=start).fit(Y, sample_weight=weights)
        errors, kept = psc.projection_error(model.alpha_, Y), model.support_
        assert errors[kept].max() < errors[~kept].min()
        needed, last = (1 - trim) * weights.sum(), errors > errors[kept].max() - 1e-9
        assert weights[~last].sum() < needed <= weights[kept].sum()
        assert_allclose(model.mse_, np.average(errors[kept], weights=weights[kept]))
        assert model.mse_history_[-1] == model.mse_


@everywhere
def test_the_history_runs_from_the_start_to_the_error(route, dtype, seed):
    rng = np.random.default_rng(seed)
    plain = frames(rng, int(rng.integers(2, 9)), 12, 2)
    n, weights = int(rng.integers(2, 12)), rng.integers(1, 4, len(plain))
    with on_route(route, plain, rng, dtype) as (Y, _):
        start = polar(normal(rng, (Y.shape[1], n), dtype))
        for init in (start, "random", "pca"):
            model = psc.PSC(n, init=init, random_state=seed).fit(Y, sample_weight=weights)
            assert model.mse_history_[-1] == model.mse_
            assert len(model.mse_history_) == model.n_iter_ + 1
            assert_allclose(model.mse_, -model.score(Y, sample_weight=weights), atol=1e-9)
            if init is start:
                first = oracles.mse(start, Y.repeat(weights, axis=0))
                assert_allclose(model.mse_history_[0], first, atol=1e-9)


@everywhere
def test_a_certificate_is_found_and_true_in_a_cluster_of_eigenvalues(route, dtype, seed):
    rng = np.random.default_rng(seed)
    axes = np.eye(int(rng.integers(5, 12)))[:, :, None]
    weights = np.where(np.arange(len(axes)) < 2, 2, 1)
    with on_route(route, axes, rng, dtype) as (Y, turn):
        proof = psc.PSC(2).fit(Y, sample_weight=weights).certify(Y, sample_weight=weights)
    rival = oracles.mse(frames(rng, len(axes), 2), axes.repeat(weights, axis=0))
    assert 0 < proof.lower_bound <= min(proof.mse, rival)


@pytest.mark.parametrize("seed", [8, 32])
def test_and_in_a_cluster_of_eight_hundred(seed):
    axes = np.linalg.qr(np.random.default_rng(seed).normal(size=(800, 800)))[0]
    model = psc.PSC(2).fit(axes[:2])
    proof = model.certify(np.concatenate([axes, axes[:2]]))
    assert proof.mse == pytest.approx(2 * 798 / 802) and 1.8 < proof.lower_bound < proof.mse
