"""What the globe says to a learner who changes N, n or k in a lesson's cell."""

import numpy as np
import pytest

from psc.course import figure, plots


def test_a_globe_names_the_sizes_that_it_can_draw():
    globe = plots.Globe(figure()[1])
    for alpha in (np.eye(4, 2), np.eye(3, 1), np.eye(3)):
        with pytest.raises(ValueError, match="only N = 3 and n = 2"):
            globe.great_circle(alpha)
    with pytest.raises(ValueError, match=r"only points of R\^3, not shape \(12, 4, 1\)"):
        globe.points(np.ones((12, 4, 1)))


@pytest.mark.parametrize(
    ("Y", "alpha", "advice"),
    [(np.ones((6, 3, 2)), np.eye(3, 2), "k = 1"), (np.eye(3)[..., None], np.eye(3, 1), "n = 2")],
)
def test_a_landscape_refuses_what_it_would_draw_wrongly(Y, alpha, advice):
    with pytest.raises(ValueError, match=advice):
        plots.great_circle_landscape(Y, {"a mark": alpha})


def test_a_landscape_shows_every_mark():
    marks = {name: np.eye(3, 2) for name in "abcdefg"}
    [legend] = plots.great_circle_landscape(np.eye(3)[..., None], marks).legends
    assert [text.get_text() for text in legend.texts] == list(marks)
