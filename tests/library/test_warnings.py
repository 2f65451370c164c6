"""One call gives each warning once, with a count."""

import warnings

import numpy as np
import pandas as pd
import pytest
from oracles import frames
from sklearn.exceptions import ConvergenceWarning

import psc
from psc.frames import from_samples, from_shapes, from_video

Y = frames(np.random.default_rng(0), 12, 20, 2)
DATES = pd.date_range("2020-01-01", periods=40)
WINDOWS = [pd.DataFrame(y, DATES[i : i + 20]) for i, y in enumerate(Y)]  # each overlaps the first
MODEL = psc.PSC(3).fit([WINDOWS[1]] * 2)

CALLS = {
    "fit": lambda: psc.PSC(3).fit(WINDOWS),
    "fit_transform": lambda: psc.GrassmannPSC(3).fit_transform(WINDOWS),
    "transform": lambda: MODEL.transform(WINDOWS),
    "score": lambda: MODEL.score(WINDOWS),
    "certify": lambda: MODEL.certify(WINDOWS),
    "project": lambda: psc.project(WINDOWS[1], WINDOWS),
    "curve": lambda: psc.error_curve(WINDOWS, [2, 3], held_out=WINDOWS[::-1]),
    "distance": lambda: psc.grassmann_distance(WINDOWS, WINDOWS[::-1]),
    "pairwise": lambda: psc.pairwise_distances(WINDOWS, WINDOWS[::-1]),
    "weights": lambda: psc.balanced_weights(WINDOWS),
    "variance": lambda: psc.frechet_variance(WINDOWS),
    "shapes": lambda: from_shapes(WINDOWS),
    "video": lambda: from_video(WINDOWS, 2),
    "sets": lambda: from_samples([[window[0] for window in WINDOWS]] * 3, 2),
}


def given_by(call):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        call()
    assert {warning.filename for warning in caught} <= {__file__}
    return [str(warning.message) for warning in caught]


@pytest.mark.parametrize("name", CALLS)
def test_many_doubtful_samples_give_one_warning(name):
    [message] = given_by(CALLS[name])
    assert "read by position" in message and "The same goes for" in message


def test_the_first_case_is_named_and_the_rest_are_counted():
    for _ in range(2):  # a second call is told again
        [message] = given_by(lambda: psc.PSC(3).fit_transform(WINDOWS))
        assert message.startswith("Y[1] was read") and "for 10 more." in message
    [message] = given_by(lambda: psc.PSC(3).fit(WINDOWS[:2]))
    assert "more." not in message


def test_groups_and_sizes_are_counted_too():
    table = pd.DataFrame(Y[0, :18]).assign(who=np.repeat(list("aAbBcC"), 3))
    for call in (
        lambda: from_samples(table.groupby("who"), 1),
        lambda: from_video(table.groupby("who"), 1, window=2),
    ):
        [message] = given_by(call)
        assert "make two samples. The same goes for 2 more." in message
    [message] = given_by(lambda: psc.error_curve(Y, [3, 4, 5, 6], max_iter=1))
    assert "for n = 3. The same goes for 3 more." in message
    [message] = given_by(lambda: psc.error_curve(np.eye(4).repeat([4, 3, 2, 1], 0), [1, 2, 3]))
    assert "outside the domain" in message and "2 more." in message


def test_different_warnings_are_both_given():
    first, second = given_by(lambda: psc.error_curve(WINDOWS, [3, 4], max_iter=1))
    assert "read by position" in first and "did not converge" in second


def test_a_call_that_fails_still_warns_and_holds_nothing_back_afterwards():
    with pytest.warns(UserWarning, match="by position"), pytest.raises(ValueError, match="k to N"):
        psc.PSC(99).fit(WINDOWS)
    with pytest.warns(ConvergenceWarning):
        psc.PSC(3, max_iter=1).fit(Y)


@pytest.mark.filterwarnings("error")
def test_a_warning_made_an_error_replaces_neither_ctrl_c_nor_another_error():
    def sizes():
        yield 3
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        psc.error_curve(WINDOWS, sizes())
    with pytest.raises(ValueError, match="k to N"):
        psc.PSC(99).fit(WINDOWS)


def test_a_warning_made_an_error_leaves_an_earlier_fit_as_it_was():
    model = psc.PSC(3).fit(Y[:5])
    with warnings.catch_warnings(), pytest.raises(UserWarning):
        warnings.simplefilter("error")
        model.fit_transform(WINDOWS)
    assert len(model.support_) == 5
