import re
import subprocess
import sys
from functools import partial

import numpy as np
import oracles
import pytest
from hypothesis import given
from numpy.testing import assert_allclose, assert_array_equal
from oracles import frames, polar, problems, span_gap
from sklearn.exceptions import ConvergenceWarning

import psc
from psc._method import descent
from psc.datasets import noisy_frames

SHAPES = {  # m, N, n, k
    "k=1": (30, 8, 3, 1),
    "k=n": (30, 8, 3, 3),
    "n=N": (10, 5, 5, 2),
    "k=n=N": (6, 3, 3, 3),
    "N=1": (4, 1, 1, 1),
    "m=1": (1, 8, 3, 2),
    "mk<n": (2, 12, 7, 2),
    "mk<n=N": (2, 7, 7, 2),
    "mk<N": (8, 60, 5, 3),
    "in the span": (8, 1500, 5, 3),
    "in the span, mk<n": (4, 4000, 9, 2),
    "large k": (20, 30, 9, 6),
}


@pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)
@pytest.mark.parametrize("init", ["pca", "ransac", "random"])
def test_both_solvers_reach_the_same_optimum(shape, init):
    m, N, n, k = shape
    Y, _ = noisy_frames(*shape, noise=0.3, random_state=1)
    fast, paper = (
        psc.PSC(n, init=init, solver=solver, random_state=0).fit(Y)
        for solver in ("auto", "pymanopt")
    )
    for model in (fast, paper):
        assert_allclose(model.alpha_.T @ model.alpha_, np.eye(n), atol=1e-12)
        assert_allclose(model.alpha_pca_.T @ model.alpha_pca_, np.eye(n), atol=1e-12)
        assert model.transform(Y).shape == (m, n, k)
        assert_allclose(model.mse_, oracles.mse(model.alpha_, Y[model.support_]), atol=1e-10)
        assert len(model.mse_history_) == model.n_iter_ + 1
    assert_allclose(fast.mse_, paper.mse_, atol=1e-7)


@given(problems())
def test_descent_never_goes_uphill_and_ends_at_a_critical_point(p):
    model = psc.PSC(p.alpha.shape[1], init=p.alpha).fit(p.Y)
    assert_allclose(model.mse_history_[0], oracles.mse(p.alpha, p.Y), atol=1e-10)
    assert (np.diff(model.mse_history_) <= 1e-12).all()
    gradient = np.mean(p.Y @ polar(model.alpha_.T @ p.Y).mT, axis=0)
    assert span_gap(model.alpha_, gradient) < 2e-6


def test_n_above_the_rank_keeps_n_columns_and_no_error(rng):
    for m, N in [(50, 10), (5, 40), (12, 40), (12, 2000)]:
        Y = frames(rng, N, 3) @ frames(rng, m, 3, 2)
        model = psc.PSC(6).fit(Y)
        assert_allclose(model.alpha_.T @ model.alpha_, np.eye(6), atol=1e-12)
        assert oracles.mse(model.alpha_, Y) < 1e-20


@pytest.mark.parametrize("N", [9, 200, 2000])
def test_shuffling_the_samples_leaves_alpha_as_it_was(rng, N):
    Y, _ = noisy_frames(40, N, 4, 2, 0.5, random_state=rng)
    alpha = psc.PSC(4).fit(Y).alpha_
    assert_allclose(psc.PSC(4).fit(rng.permutation(Y)).alpha_, alpha, atol=1e-8)
    assert (np.diff(np.sum((alpha.T @ Y) ** 2, axis=(0, 2))) < 0).all()


def test_solver_none_keeps_a_start_outside_the_span_of_the_data(rng):
    start = frames(rng, 5000, 3)
    model = psc.PSC(3, init=start, solver="none").fit(frames(rng, 4, 5000, 2))
    assert span_gap(model.alpha_, start) < 1e-12


def test_samples_outside_the_domain_come_out_as_nan():
    Y = np.eye(4)[[0, 0, 3, 1, 1, 0]]
    model = psc.PSC(2, solver="none")
    for call in (model.fit_transform, model.fit, model.project, model.transform):
        with pytest.warns(psc.OutsideDomainWarning, match="1 of 6") as caught:
            result = call(Y)
        assert len(caught) == 1
    lost = ~model.in_domain(Y)
    assert_array_equal(lost, [False, False, True, False, False, False])
    assert_array_equal(np.isnan(result).all(axis=1), lost)
    assert_array_equal(np.isnan(model.inverse_transform(result)).all(axis=1), lost)
    assert_allclose([model.mse_, model.score(Y)], [2 / 6, -2 / 6], atol=1e-12)


def test_a_start_that_sees_no_sample():
    Y, start = np.eye(3)[[2, 2]], np.eye(3, 1)
    assert psc.PSC(1, init=start).fit(Y).mse_ < 1e-12
    assert psc.PSC(1, init=start).fit(np.eye(3)[[2, 2, 1]]).mse_ < 0.51
    with pytest.raises(ValueError, match="Every sample lies outside"):
        psc.PSC(1, init=start, solver="none").fit(Y)


@pytest.mark.parametrize("solver", ["auto", "pymanopt"])
def test_no_convergence_is_reported(Y, solver):
    with pytest.warns(ConvergenceWarning, match="max_iter = 2"):
        model = psc.PSC(3, solver=solver, max_iter=2).fit(Y)
    assert not model.converged_
    assert model.n_iter_ == 2


@pytest.mark.parametrize("seed", range(5))
def test_ransac_recovers_a_planted_alpha_that_outliers_hide_from_pca(seed):
    rng = np.random.default_rng(seed)
    angle = rng.normal(0, 0.25, 190)  # a short arc, so that its second direction is weak
    inliers = np.outer(np.cos(angle), np.eye(6)[0]) + np.outer(np.sin(angle), np.eye(6)[1])
    outliers = np.tile([0, 0.3, 0.95, 0, 0, 0], (10, 1))
    Y = psc.orthonormalize(np.vstack([inliers, outliers]) + 0.002 * rng.normal(size=(200, 6)))
    planted = np.eye(6, 2)
    Y = Y[: 190 + int(0.75 * np.sum(np.sin(angle) ** 2))]  # short of taking the direction over
    model = psc.PSC(2, init="ransac", random_state=seed).fit(Y)
    assert span_gap(model.alpha_pca_, planted) > 0.3
    assert span_gap(model.alpha_, planted) < 0.01
    assert not model.support_[190:].any()
    assert model.support_[:190].mean() > 0.95


def test_ransac_keeps_exact_data_and_reports_no_consensus(Y):
    clean, _ = noisy_frames(300, 8, 3, 2, random_state=0)
    assert psc.PSC(3, init="ransac", ransac_tau=0.5, random_state=0).fit(clean).support_.all()
    with pytest.raises(ValueError, match="no consensus"):
        psc.PSC(4, init="ransac", ransac_tau=0.01, random_state=0).fit(Y)


def test_an_interrupt_leaves_the_fitted_model_as_it_was(model, rng, monkeypatch):
    before = dict(vars(model))

    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(descent, "evaluate", interrupt)
    with pytest.raises(KeyboardInterrupt):
        model.fit(frames(rng, 30, 12, 3))
    assert all(vars(model)[name] is value for name, value in before.items())


def test_silent_unless_verbose(Y, capsys):
    psc.PSC(3, solver="pymanopt").fit(Y)
    assert capsys.readouterr() == ("", "")
    psc.PSC(3, verbose=True).fit(Y)
    assert "mse=" in capsys.readouterr().err


def test_error_curve(Y):
    curve = psc.error_curve(Y, range(2, 10))
    assert (np.diff(curve) < 0).all()
    assert_allclose(curve[[2, -1]], [psc.PSC(4).fit(Y).mse_, 0], atol=1e-9)
    held_out = psc.error_curve(Y[:30], [5, 4], held_out=Y[30:])
    assert_allclose(held_out[1], -psc.PSC(4).fit(Y[:30]).score(Y[30:]))


def test_import_loads_no_plotting_or_notebook_package():
    code = "import psc, sys; print(*{name.split('.')[0] for name in sys.modules})"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "numpy" in loaded
    assert not loaded & {"matplotlib", "geomstats", "pymanopt", "IPython", "ipywidgets", "dask"}


@pytest.mark.parametrize(("N", "n"), [(3, 2), (10, 5), (300, 2), (300, 5), (900, 5)])
def test_shuffling_does_not_spin_tied_or_unused_columns(rng, N, n):
    angle = 2 * np.pi * np.arange(100) / 100
    Y = np.column_stack([np.cos(angle), np.sin(angle)]) @ frames(rng, N, 2).T
    first, second = psc.PSC(n).fit(Y), psc.PSC(n).fit(rng.permutation(Y))
    assert_allclose(first.alpha_, second.alpha_, atol=1e-9)
    assert_allclose(first.alpha_pca_, second.alpha_pca_, atol=1e-9)
    assert_allclose(first.project(Y), Y, atol=1e-12)


def test_error_curve_takes_any_bases(Y, rng):
    bases = Y @ rng.normal(size=(40, 2, 2))
    assert_allclose(psc.error_curve(bases, [3, 4], held_out=bases), psc.error_curve(Y, [3, 4]))


def test_whatever_can_be_slow_shows_a_bar_on_request(Y, model, capsys):
    for call in (
        partial(psc.error_curve, Y, [3, 4]),
        partial(model.certify, Y),
        partial(psc.pairwise_distances, Y),
        partial(psc.balanced_weights, Y),
        partial(psc.frames.from_samples, Y * [2, 1], 1),
        partial(psc.frames.from_symmetric, Y @ Y.mT, 2),
        partial(psc.frames.from_projectors, Y @ Y.mT),
    ):
        call()
        assert capsys.readouterr() == ("", "")
        call(verbose=True)
        assert re.search(r"[1-9]\d*(/\d+| \w+) \[", capsys.readouterr().err)
