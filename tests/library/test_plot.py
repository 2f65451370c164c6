import numpy as np
import pytest
from numpy.testing import assert_allclose

import psc

pyplot = pytest.importorskip("matplotlib.pyplot")
pyplot.switch_backend("agg")  # or it would open a window on a desktop


def test_plot_fit_draws_the_spectrum_the_errors_and_the_margins(Y):
    model = psc.PSC(4, trim=0.2, random_state=0).fit(Y)
    fig = psc.plot_fit(model, Y)
    spectrum, errors, margins = ([line.get_ydata() for line in ax.lines] for ax in fig.axes)
    assert_allclose(spectrum[0], model.singular_values_)
    for drawn, expected in [
        (errors, psc.projection_error(model.alpha_, Y)),
        (margins, np.linalg.svdvals(model.alpha_.T @ Y)[:, -1]),
    ]:
        assert_allclose(drawn[0], expected[model.support_])
        assert_allclose(drawn[1], expected[~model.support_])
    assert len(psc.plot_fit(model, Y[::-1]).axes[1].lines) == 1  # other data has nobody left out
    pyplot.close("all")
