"""The same alpha from any bases, in any order, on data whose symmetry leaves a choice."""

import numpy as np
import pytest
import symmetric
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import frames, span_gap

import psc
from psc._data import blocks, reading
from psc._method import span, spectrum

ROUTES = {
    "dense": {},
    "iterative": {(spectrum, "DENSE_LIMIT"): 5},
    "blocks": {(blocks, "MAX_BLOCK_BYTES"): 200_000, (reading, "_MAX_COPY_BYTES"): 0},
}


def disguised(Y, rng):
    return rng.permutation(Y @ frames(rng, len(Y), Y.shape[2], Y.shape[2]))


def assert_invariant(Y, n, rng, **options):
    first, second = (psc.PSC(n, **options).fit(data) for data in (Y, disguised(Y, rng)))
    assert psc.grassmann_distance(first.alpha_, second.alpha_) < 1e-3
    assert psc.grassmann_distance(first.alpha_pca_, second.alpha_pca_) < 1e-3


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("make", symmetric.ALL)
@settings(max_examples=4)
@given(seed=st.integers(0, 2**32))
def test_any_bases_and_any_order_give_one_span(make, route, seed):
    rng = np.random.default_rng(seed)
    with pytest.MonkeyPatch.context() as patch:
        for (module, name), value in ROUTES[route].items():
            patch.setattr(module, name, value)
        assert_invariant(*make(rng), rng)


@pytest.mark.parametrize("seed", [140, 281, 412])
def test_a_valley_is_followed_when_no_step_can_show_a_gain(seed):
    """Of 600 grids, these end furthest apart, by up to 0.002, if the descent stops there."""
    rng = np.random.default_rng(seed)
    Y, n = symmetric.torus_grid(rng)
    first, second = (psc.PSC(n).fit(data) for data in (Y, disguised(Y, rng)))
    assert psc.grassmann_distance(first.alpha_, second.alpha_) < 3e-4
    assert np.diff(first.mse_history_).max() <= 0


@pytest.mark.parametrize(
    "make",
    [symmetric.even_circle, symmetric.shifts, symmetric.all_tied, symmetric.tied_below_a_leader],
)
@settings(max_examples=6)
@given(seed=st.integers(0, 2**32))
def test_the_span_route_too(make, seed):
    rng = np.random.default_rng(seed)
    Y, n = make(rng)
    Y = frames(rng, 10_000, Y.shape[1]) @ Y
    assert span.Span(reading.read(Y), n).data.N < 100
    assert_invariant(Y, n, rng)


@pytest.mark.parametrize("make", [symmetric.shifts, symmetric.tied_below_a_leader])
def test_every_route_settles_a_tie_the_same_way(make, rng, monkeypatch):
    Y, n = make(rng)
    Y = frames(rng, 1000, Y.shape[1]) @ Y
    found = [psc.PSC(n).fit(data).alpha_pca_ for data in (Y, np.tile(Y, (25, 1, 1)))]
    monkeypatch.setattr(spectrum, "DENSE_LIMIT", 5)
    found.append(psc.PSC(n).fit(Y).alpha_pca_)
    assert max(span_gap(found[0], alpha) for alpha in found) < 1e-9


@pytest.mark.parametrize("make", [symmetric.uniform_torus, symmetric.shifts])
@pytest.mark.parametrize(
    "options", [{"solver": "pymanopt", "tol": 1e-5}, {"init": "random", "random_state": 0}], ids=str
)
def test_other_solvers_and_starts(make, options, rng):
    assert_invariant(*make(rng), rng, **options)


def test_a_tie_that_single_precision_has_blurred_is_still_a_tie(rng):
    Y, n = symmetric.all_tied(rng)
    first, second = (psc.PSC(n).fit(disguised(Y, rng).astype("f4")) for _ in range(2))
    assert span_gap(first.alpha_pca_, second.alpha_pca_) < 1e-6


@pytest.mark.filterwarnings("ignore::psc.OutsideDomainWarning")
@pytest.mark.parametrize("make", symmetric.ALL)
def test_the_nudge_touches_neither_alpha_pca_nor_a_kept_start(make, rng):
    Y, n = make(rng)
    C = np.mean(Y @ Y.mT, axis=0)
    pca = psc.PSC(n).fit(Y).alpha_pca_
    assert np.isclose(np.trace(pca.T @ C @ pca), np.linalg.eigvalsh(C)[-n:].sum(), spectrum._TIE, 0)
    if np.linalg.svdvals(pca.T @ Y)[:, -1].max() > 1e-9:
        assert span_gap(psc.PSC(n, solver="none").fit(Y).alpha_, pca) < 1e-9


def test_a_given_start_is_not_nudged_off_its_symmetry():
    """Reflection in the plane z = 0 keeps both the data and the start, and so every iterate."""
    Y = psc.orthonormalize([[1, 0.2, 0.5], [1, 0.2, -0.5], [1, -1, 0]])
    assert psc.PSC(1, init=np.eye(3, 1), tol=0.01).fit(Y).alpha_[2, 0] == pytest.approx(
        0, abs=1e-12
    )
