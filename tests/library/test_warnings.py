"""A solver that falls short says so: once, truly, and at the user's own line."""

import warnings

import numpy as np
import pytest
from oracles import polar, span_gap
from sklearn.exceptions import ConvergenceWarning

import psc
from psc._method import lbfgs


def slope(model, Y):
    return span_gap(model.alpha_, np.mean(Y @ polar(model.alpha_.T @ Y).mT, axis=0))


def test_the_first_size_that_falls_short_is_named_and_the_rest_are_counted(Y):
    with pytest.warns(ConvergenceWarning, match="for n = 3. The same goes for 3 more.") as caught:
        psc.error_curve(Y, [3, 4, 5, 6], max_iter=1)
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize("options", [{}, {"solver": "pymanopt"}, {"trim": 0.2}], ids=str)
def test_a_tolerance_that_rounding_forbids_is_not_said_to_be_met(Y, options):
    with pytest.warns(ConvergenceWarning, match="stalled short of tol = 1e-20.*Raise tol"):
        model = psc.PSC(4, tol=1e-20, random_state=0, **options).fit(Y)
    assert not model.converged_
    assert model.mse_ == pytest.approx(psc.PSC(4, random_state=0, **options).fit(Y).mse_)


@pytest.mark.parametrize("tol", [1e-8, 1e-10, 1e-11])
def test_a_tight_tolerance_is_really_met(Y, tol):
    model = psc.PSC(4, tol=tol).fit(Y)
    assert model.converged_ and slope(model, Y) < tol + 1e-14


def test_a_solver_that_no_step_helps_has_not_converged(Y, monkeypatch):
    start = psc.PSC(4, solver="none").fit(Y).alpha_
    monkeypatch.setattr(lbfgs, "_line_search", lambda *_: None)
    monkeypatch.setattr(lbfgs, "polar", lambda _: np.eye(9, 4))
    with pytest.warns(ConvergenceWarning, match="stalled"):
        assert not psc.PSC(4, init=start).fit(Y).converged_


def test_a_warning_made_an_error_leaves_an_earlier_fit_as_it_was(Y):
    model = psc.PSC(3).fit(Y[:5])
    with warnings.catch_warnings(), pytest.raises(ConvergenceWarning):
        warnings.simplefilter("error")
        model.set_params(max_iter=1).fit_transform(Y)
    assert len(model.support_) == 5
